// Andrews' squeezer as a tree of planar bodies with three loops, from the Test Set for IVP Solvers.
import {
  add,
  cos,
  dot,
  type Form,
  inverse,
  mul,
  sin,
  solveSymmetric,
  sqrt,
  sub,
  type Value,
} from "./algebra.js";

const [A, B] = [
  [-0.06934, -0.00227],
  [-0.03635, 0.03273],
];
const body = (
  parent: number | null,
  pivot: number[],
  angle: number,
  mass: number,
  inertia: number,
  centre: number[],
  tip?: number[],
) => ({ parent, pivot, angle, mass, inertia, centre, tip });

/** A pivot is in the parent's axes, and an angle relative to them. All four tips meet; the motor turns body 0. */
export const SQUEEZER = {
  bodies: [
    body(null, [0, 0], -0.06171389001427645, 0.04325, 2.194e-6, [0.00092, 0]),
    body(0, [0.007, 0], 0, 0.00365, 4.41e-7, [-0.0115, 0], [-0.028, 0]),
    body(null, B, 0.45527981916307037, 0.02373, 5.255e-6, [0.01043, -0.01874], [0, -0.035]),
    body(null, A, 0.48736497954384256, 0.0705, 1.169e-5, [0.02308, 0.00916]),
    body(3, [0.04, 0], 0.22266839016588588, 0.00706, 5.667e-7, [0, -0.00579], [0, -0.02]),
    body(null, A, 1.2305474445498212, 0.05498, 1.912e-5, [0.00449, -0.01228]),
    body(5, [0, -0.04], -0.22266839016588588, 0.00706, 5.667e-7, [0.00579, 0], [0.02, 0]),
  ],
  spring: { body: 2, point: [0.02, -0.018], anchor: [0.014, 0.072], stiffness: 4530, length: 0.07785 },
};

/** A body, and a vector that turns with it. */
type Arm = [number, Value[]];

const { bodies, spring } = SQUEEZER;
const turned = ([x, y]: Value[], a: Value) => [
  sub(mul(x, cos(a)), mul(y, sin(a))),
  add(mul(x, sin(a)), mul(y, cos(a))),
];
const cross = (a: Value[], b: Value[]) => sub(mul(a[0], b[1]), mul(a[1], b[0]));

/** In absolute angles, with the multipliers from the acceleration-level equation. */
export const andrews: Form = {
  start: () => [
    ...bodies.map(({ parent, angle }) => angle + (parent === null ? 0 : bodies[parent].angle)),
    ...bodies.map(() => 0),
  ],
  rates(y, torque) {
    const [q, v] = [y.slice(0, 7), y.slice(7)];
    const matrix = Array.from({ length: 13 }, () => new Array<Value>(13).fill(0));
    const right = [torque, ...new Array<Value>(12).fill(0)];
    const arms: Arm[][] = [];
    for (const [i, { parent, pivot, mass, inertia, centre, tip }] of bodies.entries()) {
      matrix[i][i] = add(inertia, mul(mass, dot(centre, centre)));
      const upper: Arm[] = parent === null ? [] : [[parent, turned(pivot, q[parent])]];
      if (tip) arms.push([...upper, [i, turned(tip, q[i])]]);
      for (const [k, arm] of upper) {
        const lever = turned(
          centre.map((value) => mass * value),
          q[i],
        );
        matrix[k][k] = add(matrix[k][k], mul(mass, dot(pivot, pivot)));
        matrix[i][k] = dot(arm, lever);
        right[k] = add(right[k], mul(cross(arm, lever), v[i], v[i]));
        right[i] = sub(right[i], mul(cross(arm, lever), v[k], v[k]));
      }
    }
    const lever = turned(spring.point, q[spring.body]);
    const span = lever.map((value, k) => add(value, B[k] - spring.anchor[k]));
    const push = mul(spring.stiffness, sub(mul(spring.length, inverse(sqrt(dot(span, span)))), 1));
    right[spring.body] = mul(push, cross(lever, span));
    for (const [loop, other] of arms.slice(1).entries()) {
      const row = 7 + 2 * loop;
      for (const [side, sign] of [
        [arms[0], -1],
        [other, 1],
      ] as const) {
        for (const [i, [x, y]] of side) {
          [matrix[row][i], matrix[row + 1][i]] = [mul(-sign, y), mul(sign, x)];
          right[row] = add(right[row], mul(sign, v[i], v[i], x));
          right[row + 1] = add(right[row + 1], mul(sign, v[i], v[i], y));
        }
      }
    }
    return [...v, ...solveSymmetric(matrix, right).slice(0, 7)];
  },
  outputs: (y) => [y[0], y[2]],
};
