// The inertia of a link, about its origin and in its axes.

import type { Matrix } from "../../../problem/groups/spatial.js";
import { cross, symmetricMatrix, transform } from "../../../problem/groups/spatial.js";
import type { Expr } from "../../../symbolic/expr.js";
import { add, mul, neg, sub, ZERO } from "../../../symbolic/expr.js";
import type { Vector } from "../../../symbolic/vector.js";
import { dot, plus, scaled, zeros } from "../../../symbolic/vector.js";

export interface Inertia {
  readonly mass: Expr;
  /** h = ∫ r dm */
  readonly moment: Vector;
  /** K = ∫ r rᵀ dm. The inertia tensor is tr(K) I − K. */
  readonly spread: Matrix;
}

/** A force, and its moment about a frame's origin. */
export interface Wrench {
  readonly force: Vector;
  readonly torque: Vector;
}

export const NO_INERTIA: Inertia = { mass: ZERO, moment: zeros(3), spread: symmetricMatrix(() => ZERO) };
export const NO_WRENCH: Wrench = { force: zeros(3), torque: zeros(3) };

export const wrenchSum = (a: Wrench, b: Wrench): Wrench => ({
  force: plus(a.force, b.force),
  torque: plus(a.torque, b.torque),
});

/** The same wrench about another origin, from which its own lies at `offset`. */
export const shiftedWrench = ({ force, torque }: Wrench, offset: Vector): Wrench => ({
  force,
  torque: plus(torque, cross(offset, force)),
});

/** For a mass at the origin, with this inertia tensor. */
export function centralInertia(mass: Expr, tensor: Matrix): Inertia {
  const own = (i: number): Expr =>
    mul(0.5, sub(add(tensor[(i + 1) % 3][(i + 1) % 3], tensor[(i + 2) % 3][(i + 2) % 3]), tensor[i][i]));
  return {
    mass,
    moment: zeros(3),
    spread: symmetricMatrix((i, j) => (i === j ? own(i) : neg(tensor[i][j]))),
  };
}

export const inertiaSum = (a: Inertia, b: Inertia): Inertia => ({
  mass: add(a.mass, b.mass),
  moment: plus(a.moment, b.moment),
  spread: symmetricMatrix((i, j) => add(a.spread[i][j], b.spread[i][j])),
});

/** In a frame in which its own is turned by the product of `turns`, and lies at `offset`. */
export function movedInertia(inertia: Inertia, turns: readonly Matrix[], offset: Vector): Inertia {
  const { mass, moment, spread } = turns.reduceRight((own, turn): Inertia => {
    const half = turn.map((row) => transform(own.spread, row));
    return {
      mass: own.mass,
      moment: transform(turn, own.moment),
      spread: symmetricMatrix((i, j) => dot(half[i], turn[j])),
    };
  }, inertia);
  // K + h rᵀ + r hᵀ + m r rᵀ
  const middle = plus(moment, scaled(mul(0.5, mass), offset));
  return {
    mass,
    moment: plus(moment, scaled(mass, offset)),
    spread: symmetricMatrix((i, j) =>
      add(spread[i][j], add(mul(middle[i], offset[j]), mul(middle[j], offset[i]))),
    ),
  };
}

/**
 * Splits off what lies on the z axis. That part does not move when the link turns, so it can be the parent's,
 * and the rest has three more zeros. This is the regrouping of base parameters in robotics.
 */
export function splitAtAxis({ mass, moment, spread }: Inertia): { onAxis: Inertia; rest: Inertia } {
  const isAxial = (i: number, j: number): boolean => i === 2 && j === 2;
  return {
    onAxis: {
      mass,
      moment: [ZERO, ZERO, moment[2]],
      spread: symmetricMatrix((i, j) => (isAxial(i, j) ? spread[i][j] : ZERO)),
    },
    rest: {
      mass: ZERO,
      moment: moment.with(2, ZERO),
      spread: symmetricMatrix((i, j) => (isAxial(i, j) ? ZERO : spread[i][j])),
    },
  };
}

/** What it takes to give the origin an acceleration a, and a point at r the further U r. */
export function inertialWrench({ mass, moment, spread }: Inertia, linear: Vector, tensor: Matrix): Wrench {
  // ∫ r × U r dm
  const twisting = (j: number, k: number): Expr => sub(dot(spread[j], tensor[k]), dot(spread[k], tensor[j]));
  return {
    force: plus(scaled(mass, linear), transform(tensor, moment)),
    torque: plus([twisting(1, 2), twisting(2, 0), twisting(0, 1)], cross(moment, linear)),
  };
}
