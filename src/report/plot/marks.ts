// What a chart draws. Each mark is one SVG path, in the units of the data until the chart places it.

export type Point = readonly [x: number, y: number];

/** Gives a point's coordinates in a path, or "" if the axes cannot show it. */
export type Placement = (point: Point) => string;

export type Mark = (place: Placement) => string;

const path = (classes: string, commands: string): string =>
  commands && `<path class="${classes}" d="${commands}"/>`;

const stamps =
  (classes: string, points: readonly Point[], shape: string): Mark =>
  (place) =>
    path(
      classes,
      points
        .map(place)
        .map((at) => at && `M${at}${shape}`)
        .join(""),
    );

export const dots = (points: readonly Point[], classes: string): Mark =>
  stamps(`dots ${classes}`, points, "h0");

export const markers = (points: readonly Point[], classes: string): Mark =>
  stamps(`marks ${classes}`, points, "h0");

export const rings = (points: readonly Point[], classes: string): Mark =>
  stamps(`rings ${classes}`, points, "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0");

/** Broken where a point is missing. */
export const line =
  (points: readonly Point[], classes: string): Mark =>
  (place) =>
    path(
      classes,
      points
        .map(place)
        .map((at, i, all) => at && `${all[i - 1] ? "L" : "M"}${at}`)
        .join(""),
    );

export const polygons =
  (outlines: readonly (readonly Point[])[], classes: string): Mark =>
  (place) =>
    path(
      `area ${classes}`,
      outlines
        .map((outline) => outline.map(place).filter(Boolean).join(" "))
        .map((corners) => corners && `M${corners}z`)
        .join(""),
    );

export const rectangle = (left: number, right: number, bottom: number, top: number): Point[] => [
  [left, bottom],
  [right, bottom],
  [right, top],
  [left, top],
];

export const band = (lower: readonly Point[], upper: readonly Point[], classes: string): Mark =>
  polygons([[...lower, ...upper.toReversed()]], classes);
