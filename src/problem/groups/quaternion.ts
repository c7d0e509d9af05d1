// Unit quaternions, scalar first, with Hamilton's product. Tangents are rotation vectors in body axes.

import type { Expr } from "../../symbolic/expr.js";
import {
  add,
  cos,
  div,
  lt,
  mul,
  neg,
  ONE,
  select,
  sin,
  sqrt,
  square,
  sub,
  ZERO,
} from "../../symbolic/expr.js";
import { dot, plus, scaled, type Vector } from "../../symbolic/vector.js";
import { arctangentRatio, halfCosine, halfSine } from "./coefficients.js";
import { cross, type Matrix, normalised, transform } from "./spatial.js";

export const UNTURNED: Vector = [ONE, ZERO, ZERO, ZERO];

export const conjugate = ([w, ...v]: Vector): Vector => [w, ...v.map(neg)];

export const compose = ([a, ...u]: Vector, [b, ...v]: Vector): Vector => [
  sub(mul(a, b), dot(u, v)),
  ...plus(plus(cross(u, v), scaled(a, v)), scaled(b, u)),
];

/** From body axes to world axes. */
export function rotationMatrix([w, x, y, z]: Vector): Matrix {
  const [x2, y2, z2] = scaled(2, [x, y, z]);
  const [xx, yy, zz] = [mul(x, x2), mul(y, y2), mul(z, z2)];
  const [xy, xz, yz] = [mul(x, y2), mul(x, z2), mul(y, z2)];
  const [wx, wy, wz] = scaled(w, [x2, y2, z2]);
  return [
    [sub(1, add(yy, zz)), sub(xy, wz), add(xz, wy)],
    [add(xy, wz), sub(1, add(xx, zz)), sub(yz, wx)],
    [sub(xz, wy), add(yz, wx), sub(1, add(xx, yy))],
  ];
}

export function exponential(turn: Vector): Vector {
  const squared = dot(turn, turn);
  return [halfCosine(squared), ...scaled(halfSine(squared), turn)];
}

/** For a turn of at most π, so w ≥ 0. Halving the angle twice brings it within reach of a short series. */
export function logarithm([w, ...v]: Vector): Vector {
  // tan(φ/8) = |v| · ratio
  const ratio = div(1, add(add(1, w), sqrt(mul(2, add(1, w)))));
  return scaled(mul(mul(8, ratio), arctangentRatio(mul(dot(v, v), square(ratio)))), v);
}

/** The shorter of the two turns from one orientation to another. */
export function turnBetween(from: Vector, to: Vector): Vector {
  const relative = compose(conjugate(from), to);
  return logarithm(scaled(select(lt(relative[0], 0), -1, 1), relative));
}

/** The shortest turn that takes one unit vector to another, which must not be its opposite. */
export const leastTurn = (from: Vector, to: Vector): Vector =>
  normalised([add(1, dot(from, to)), ...cross(from, to)]);

/** The turn by any angle about a unit vector. */
export const turnAbout = (axis: Vector, angle: Expr): Vector => [
  cos(mul(0.5, angle)),
  ...scaled(sin(mul(0.5, angle)), axis),
];

export const rotated = (turn: Vector, vector: Vector): Vector => transform(rotationMatrix(turn), vector);
