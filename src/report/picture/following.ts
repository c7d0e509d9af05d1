// Keeps a model that travels far, such as a bicycle, in the middle of its picture.
import type { Point3, Pose } from "./pose.js";

/** In units of the model's own size. One that goes further would be too small to see. */
const FURTHEST = 6;
const AXES = [0, 1, 2];

function rangeOf(poses: readonly Pose[], axis: number): [number, number] {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  // A NaN passes neither test.
  for (const { lines } of poses)
    for (const points of lines)
      for (const point of points) {
        if (point[axis] < low) low = point[axis];
        if (point[axis] > high) high = point[axis];
      }
  return [low, high];
}

function sizeOf(poses: readonly Pose[], axis: number): number {
  const [low, high] = rangeOf(poses, axis);
  return high - low;
}

function centred(pose: Pose, axes: readonly number[]): Pose {
  const [x, y, z] = AXES.map((axis) => {
    const [low, high] = rangeOf([pose], axis);
    return axes.includes(axis) ? (low + high) / 2 : 0;
  });
  const moved = (point: Point3): Point3 => [point[0] - x, point[1] - y, point[2] - z];
  return { ...pose, lines: pose.lines.map((points) => points.map(moved)) };
}

/** Each pose about its own middle, along the axes that it travels on. Undefined if it stays near, or is a single point. */
export function followed(motions: readonly (readonly Pose[])[]): Pose[][] | undefined {
  const own = Math.max(...(motions[0] ?? []).flatMap((pose) => AXES.map((axis) => sizeOf([pose], axis))));
  const travelled = AXES.filter((axis) => own > 0 && sizeOf(motions.flat(), axis) > FURTHEST * own);
  return travelled.length > 0
    ? motions.map((poses) => poses.map((pose) => centred(pose, travelled)))
    : undefined;
}
