import type { Precision } from "../../kernel/precision.js";
import type { MechanicalProblem } from "../../problem/mechanical.js";
import { roundingScale } from "../../symbolic/derivative.js";
import { abs, add, and, div, type Expr, le, mul, ONE, square, sub, TRUE } from "../../symbolic/expr.js";
import { times } from "../../symbolic/linalg/sparse.js";
import { largest, plus, sum, type Vector } from "../../symbolic/vector.js";
import { rowWeights } from "./assembly.js";

/** How much the residuals of the other rows, and rounding, may be magnified in a redundant one. */
const SLACK = 100;

/** Rows were found redundant at one pose of one member. These conditions say that they still are. */
export class RedundancyCheck {
  /** For each redundant row, whether its position residual is small. */
  readonly positions: Vector = [];
  /** The same for all rows, with velocity constraints. */
  readonly all: Expr = TRUE;

  constructor(
    { redundant, holonomic, jacobian, bias, mass, state, space, layout }: MechanicalProblem,
    { epsilon }: Precision,
    /** A further factor, for a pose at which the other rows are nearly dependent. */
    magnification: Expr = ONE,
  ) {
    if (redundant.length === 0) return;
    const { q, v } = layout.split(state);
    const weights = rowWeights({ jacobian, metric: mass });
    const ownWeights = rowWeights({ jacobian: redundant.map((row) => row.jacobian), metric: mass });
    const scale = roundingScale();

    /** Rounding reaches a row through its own terms, and through its variables from all the others. */
    const small = (i: number, residual: Expr, others: Vector, variables: Vector): Expr => {
      const reach = mul(largest(variables), sum([...redundant[i].jacobian.values()].map(abs)));
      const noise = add(
        mul(epsilon, add(scale(residual), mul(1 / SLACK, reach))),
        mul(1 / SLACK, redundant[i].slack),
      );
      const drift = sum(others.map((other, j) => mul(weights[j], square(other))));
      return le(
        mul(ownWeights[i], sub(square(mul(div(1 / SLACK, magnification), residual)), square(noise))),
        drift,
      );
    };
    this.positions = redundant.map(({ position }, i) =>
      position ? small(i, position, holonomic, space.magnitude(q)) : TRUE,
    );
    const velocities = plus(times(jacobian, v), bias);
    this.all = and(
      ...this.positions,
      ...redundant.map(({ position, velocity }, i) => (position ? TRUE : small(i, velocity, velocities, v))),
    );
  }
}
