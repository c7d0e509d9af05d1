// Poses as numbers. What rounding leaves of a zero or a right angle is made exact, so that it folds away in kernels.
import { largest, type Numbers, plus, type Rows, scaled, times } from "../../linalg/dense.js";
import { compose, rotationMatrix } from "../../problem/groups/quaternion.js";
import { constant } from "../../symbolic/expr.js";
import type { Vector } from "../../symbolic/vector.js";

export interface Pose {
  /** A unit quaternion, w first. */
  readonly orientation: Numbers;
  readonly position: Numbers;
}

export const ORIGIN: Pose = { orientation: [1, 0, 0, 0], position: [0, 0, 0] };

/** Files print π/2 to ten digits or so. */
const PRINTED = 1e-9;
const ROUNDING = 32 * Number.EPSILON;
/** The sizes of the entries of quaternions and matrices that turn by right angles. */
const EXACT = [0, 0.5, Math.SQRT1_2, 1];

/** `scale` is the size of the terms that the numbers were summed from. */
export const withExactZeros = (numbers: Numbers, scale = largest(numbers)): number[] =>
  numbers.map((x) => (Math.abs(x) <= ROUNDING * scale ? 0 : x));

function snapped(x: number): number {
  const size = EXACT.find((exact) => Math.abs(Math.abs(x) - exact) <= ROUNDING);
  return size === undefined ? x : Math.sign(x) * size || 0;
}

export function unit(numbers: Numbers): number[] {
  const length = Math.hypot(...numbers);
  return numbers.map((x) => snapped(x / length));
}

const valuesOf = (vector: Vector): number[] => vector.map(({ value }) => value);

export const composed = (outer: Numbers, inner: Numbers): number[] =>
  unit(valuesOf(compose(outer.map(constant), inner.map(constant))));

export const inverse = ([w, ...v]: Numbers): number[] => [w, ...scaled(-1, v)];

export const matrixOf = (orientation: Numbers): Rows =>
  rotationMatrix(orientation.map(constant)).map((row) => valuesOf(row).map(snapped));

export const turned = (orientation: Numbers, vector: Numbers): number[] =>
  withExactZeros(times(matrixOf(orientation), vector));

/** a + factor · b */
export const shifted = (a: Numbers, b: Numbers, factor = 1): number[] =>
  withExactZeros(plus(a, b, factor), largest([...a, ...b]));

/** Where a point that is given in a frame lies. */
export const located = (frame: Pose, point: Numbers): number[] =>
  shifted(frame.position, turned(frame.orientation, point));

export const chained = (outer: Pose, inner: Pose): Pose => ({
  orientation: composed(outer.orientation, inner.orientation),
  position: located(outer, inner.position),
});

/** Roll about x, then pitch about y, then yaw about z, all of them the parent's axes. */
export function fromRollPitchYaw(angles: Numbers): Numbers {
  return angles.reduce((earlier: Numbers, given, axis) => {
    const right = (Math.PI / 2) * Math.round(given / (Math.PI / 2));
    const half = (Math.abs(given - right) <= PRINTED ? right : given) / 2;
    return composed([Math.cos(half), 0, 0, 0].with(axis + 1, Math.sin(half)), earlier);
  }, ORIGIN.orientation);
}
