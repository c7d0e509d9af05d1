// The sizes below which a restrained coordinate's position, rate and effort may be rounding. All are expressions of the model.

import { mobilities, reciprocal } from "../../dynamics/mechanical/all-rows.js";
import type { Mechanics } from "../../dynamics/mechanical/mechanics.js";
import type { Precision } from "../../kernel/precision.js";
import type { HeldRestraint } from "../../switching/restraints.js";
import { roundingScale } from "../../symbolic/derivative.js";
import type { Expr } from "../../symbolic/expr.js";
import { abs, add, div, finite, min, mul, select, sqrt, ZERO } from "../../symbolic/expr.js";
import { largest } from "../../symbolic/vector.js";

export const ROUNDINGS = 32;

export interface RestraintScales {
  /** Roughly, the inertia that an effort on it meets. */
  readonly inertia: Expr;
  readonly positionNoise: Expr;
  readonly rateNoise: Expr;
  readonly effortNoise: Expr;
}

/** Inertia and constraints pass rounding from any coordinate to any other, so they are compared in the mass metric. */
export function restraintScales(
  { metric, problem }: Mechanics,
  { epsilon }: Precision,
): (own: HeldRestraint) => RestraintScales {
  const { v } = problem.layout.split(problem.state);
  const roots = metric.map((row, j) => sqrt(abs(row.get(j) ?? ZERO)));
  const speed = largest(v.map((rate, j) => mul(rate, roots[j])));
  const rounding = roundingScale();
  // A controller's gain magnifies the rounding of the angle that it reads.
  const sizes = (problem.forceSizes ?? problem.force)
    .map(rounding)
    .map((size) => select(finite(size), mul(1 / ROUNDINGS, size), 0));
  const load = largest(problem.force.map((force, j) => mul(add(abs(force), sizes[j]), reciprocal(roots[j]))));
  return ({ gradient, position, friction, limits }) => {
    const inertia = reciprocal(mobilities([gradient], metric)[0]);
    const small = (size: Expr): Expr => mul(ROUNDINGS * epsilon, size);
    return {
      inertia,
      positionNoise: add(mul(4 * epsilon, rounding(position)), small(limits?.scale ?? ZERO)),
      rateNoise: small(min(div(speed, sqrt(inertia)), largest(v))),
      effortNoise: small(add(friction, mul(load, sqrt(inertia)))),
    };
  };
}
