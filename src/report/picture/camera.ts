// Looks at poses from some direction, and fits them into a rectangle.
import { dot } from "../../linalg/dense.js";
import type { Point } from "../plot/marks.js";
import { extent } from "../plot/scale.js";
import type { Point3, Pose } from "./pose.js";

/** In radians: about the upward direction, and then towards it. */
export interface Turn {
  readonly azimuth: number;
  readonly elevation: number;
}

export interface Camera {
  readonly width: number;
  readonly height: number;
  /** The model's length across the picture. */
  readonly span: number;
  /** If all the points lie in a plane that is seen square on: its axes, as in ["x", "−z"]. */
  readonly axes?: readonly [right: string, up: string];
  place(point: Point3): Point;
}

const [WIDTH, LOWEST, HIGHEST, MARGIN] = [1000, 360, 720, 40];
export const OBLIQUE: Turn = { azimuth: 0.6, elevation: 0.35 };
/** A motion is planar if it leaves the plane by less than this share of its size. */
const FLAT = 1e-3;

const along = (axis: number, sign = 1): number[] => [0, 1, 2].map((i) => (i === axis ? sign : 0));
const cross = (a: number[], b: number[]): number[] =>
  a.map((_, i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
const mixed = (a: number[], b: number[], angle: number): number[] =>
  a.map((x, i) => x * Math.cos(angle) + b[i] * Math.sin(angle));

export class Viewpoint {
  /** The turn from which the poses are best seen. */
  readonly usual: Turn;
  private readonly points: readonly Point3[];
  private readonly right: number[];
  private readonly up: number[];
  private readonly axes: Camera["axes"];

  constructor(poses: readonly Pose[], upwards: readonly number[]) {
    this.points = poses.flatMap(({ lines }) => lines.flat()).filter((point) => point.every(Number.isFinite));
    const sizes = [0, 1, 2]
      .map((axis) => extent(this.points.map((point) => point[axis])))
      .map(([low, high]) => high - low);
    const vertical = upwards.map(Math.abs).indexOf(Math.max(...upwards.map(Math.abs)));
    const isFlat = (axis: number): boolean => !(sizes[axis] > FLAT * Math.max(...sizes));
    const normal = [...[1, 2, 0].filter((axis) => axis !== vertical), vertical].find(isFlat);
    const upAxis = normal === vertical ? (normal === 2 ? 1 : 2) : vertical;
    const sign = upAxis === vertical && upwards[vertical] < 0 ? -1 : 1;
    const rightAxis = [0, 1, 2].find((axis) => axis !== upAxis && axis !== normal) as number;
    [this.right, this.up] = [along(rightAxis), along(upAxis, sign)];
    this.axes = normal === undefined ? undefined : ["xyz"[rightAxis], (sign < 0 ? "−" : "") + "xyz"[upAxis]];
    this.usual = this.axes ? { azimuth: 0, elevation: 0 } : OBLIQUE;
  }

  /** Without `height`, the picture is as tall as suits the poses. */
  camera({ azimuth, elevation }: Turn = this.usual, height?: number): Camera {
    const away = cross(this.up, this.right);
    const right = mixed(this.right, away, azimuth);
    const up = mixed(this.up, cross(this.up, right), elevation);
    const [[left, rightmost], [bottom, top]] = [right, up].map((axis) =>
      extent(this.points.map((point) => dot(point, axis))),
    );
    const [wide, tall] = [rightmost - left, top - bottom];
    const room = WIDTH - 2 * MARGIN;
    const own =
      height ?? Math.round(Math.min(Math.max((room * tall) / wide + 2 * MARGIN || 0, LOWEST), HIGHEST));
    const fitting = Math.min(room / wide, (own - 2 * MARGIN) / tall);
    const scale = Number.isFinite(fitting) && fitting > 0 ? fitting : 1;
    return {
      width: WIDTH,
      height: own,
      span: WIDTH / scale,
      axes: azimuth === 0 && elevation === 0 ? this.axes : undefined,
      place: (point) => [
        WIDTH / 2 + scale * (dot(point, right) - (left + rightmost) / 2),
        own / 2 - scale * (dot(point, up) - (bottom + top) / 2),
      ],
    };
  }
}
