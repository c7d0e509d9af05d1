// A pose as SVG paths, one for each way of drawing. Every pose of a model gives the same commands, so a browser can interpolate.
import type { LineKind } from "../../problem/line-kind.js";
import type { DrawingKey } from "../../results/poses.js";
import type { Point } from "../plot/marks.js";
import type { Camera } from "./camera.js";
import type { Pose } from "./pose.js";

const COILS = 10;
const COIL_WIDTH = 11;

const text = ([x, y]: Point): string => `${Math.round(x)} ${Math.round(y)}`;
const through = (points: readonly Point[]): string =>
  `M${points.map(text).join(" ")}${points.length > 1 ? "" : "h0"}`;
const dotted = (points: readonly Point[]): string => points.map((point) => `M${text(point)}h0`).join("");

function zigzag([[x, y], [toX, toY]]: readonly Point[]): string {
  const length = Math.hypot(toX - x, toY - y) || 1;
  const at = (share: number, side: number): Point => [
    x + share * (toX - x) - (side * COIL_WIDTH * (toY - y)) / length,
    y + share * (toY - y) + (side * COIL_WIDTH * (toX - x)) / length,
  ];
  const coils = Array.from({ length: COILS }, (_, k) => at(0.15 + (0.7 * (k + 0.5)) / COILS, k % 2 ? 1 : -1));
  return through([at(0, 0), at(0.15, 0), ...coils, at(0.85, 0), at(1, 0)]);
}

interface Layer {
  readonly classes: string;
  readonly kinds: readonly LineKind[];
  draw(points: readonly Point[]): string;
}

/** From the back to the front. A joint is a dark dot under a light one. */
const LAYERS: readonly Layer[] = [
  { classes: "ground", kinds: ["ground"], draw: ([point]) => `M${text(point)}l-17 30h34z` },
  { classes: "outline", kinds: ["outline", "joint"], draw: through },
  { classes: "spring", kinds: ["spring"], draw: zigzag },
  { classes: "link", kinds: ["link"], draw: through },
  { classes: "mass", kinds: ["mass"], draw: dotted },
  { classes: "pin", kinds: ["joint"], draw: dotted },
  { classes: "bore", kinds: ["joint"], draw: dotted },
];
const FAINT_LAYERS: readonly Layer[] = [
  { classes: "other", kinds: ["link", "outline"], draw: through },
  { classes: "other spot", kinds: ["mass"], draw: dotted },
];

/** A line of `draw` with few points is a linkage, whose corners are its pins. */
const MOST_PINNED = 8;

export type Path = readonly [classes: string, commands: string];

export const stillPaths = (paths: readonly Path[]): string =>
  paths.map(([classes, commands]) => commands && `<path class="${classes}" d="${commands}"/>`).join("");

/** A line with a point that has no value is left out. */
export function pathsOf({ lines }: DrawingKey, pose: Pose, { place }: Camera, isFaint = false): Path[] {
  const placed = pose.lines.map((points) => points.map(place));
  return (isFaint ? FAINT_LAYERS : LAYERS).map(({ classes, kinds, draw }) => {
    const isIn = ({ kind, name }: DrawingKey["lines"][number], { length }: readonly Point[]): boolean =>
      kinds.includes(kind) ||
      (draw === dotted && kinds[0] === "joint" && kind === "link" && name === "" && length <= MOST_PINNED);
    const own = placed.filter(
      (points, k) => points.length > 0 && isIn(lines[k], points) && points.flat().every(Number.isFinite),
    );
    return [classes, own.map(draw).join("")];
  });
}

/** Rings around the points of some lines, and the gaps between them. */
export function markOf(pose: Pose, marked: readonly number[], { place }: Camera): Path {
  const lines = marked
    .map((k) => pose.lines[k].map(place))
    .filter((points) => points.flat().every(Number.isFinite));
  const ring = (point: Point): string => `M${text(point)}m-26 0a26 26 0 1 0 52 0a26 26 0 1 0-52 0`;
  return ["fault", lines.map((points) => through(points) + points.map(ring).join("")).join("")];
}

export const PICTURE_STYLE = `
.picture path{fill:none;stroke-linecap:round;stroke-linejoin:round}
.picture .link{stroke:var(--c0);stroke-width:10}
.picture .outline{stroke:var(--c0);stroke-width:2.5}
.picture .spring{stroke:var(--c2);stroke-width:3.5}
.picture .mass{stroke:var(--c0);stroke-width:22}
.picture .pin{stroke:var(--ink);stroke-width:17}
.picture .bore{stroke:var(--page);stroke-width:9}
.picture .ground{stroke:var(--soft);stroke-width:2.5;fill:var(--rule)}
.picture .other{stroke:var(--soft);stroke-width:3;opacity:.3}
.picture .spot{stroke-width:14}
.picture .fault{stroke:var(--c1);stroke-width:6}
.picture .still{display:none}
@media print,(prefers-reduced-motion:reduce){.picture .moving{display:none}.picture .still{display:inline}}`;
