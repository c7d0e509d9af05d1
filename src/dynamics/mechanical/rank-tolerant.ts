// Mechanics with constraints of any rank. With M = L Lᵀ, systems are solved through the singular values
// of C = B L⁻ᵀ, and directions in which C has all but vanished are left free.

import type { Builder } from "../../kernel/builder.js";
import { orthogonalise } from "../../kernel/numerics/jacobi-svd.js";
import type { Precision } from "../../kernel/precision.js";
import { faultUnless, firstFault } from "../../kernel/status.js";
import type { MechanicalProblem } from "../../problem/mechanical.js";
import { equationsOf } from "../../problem/problem.js";
import { roundingScale } from "../../symbolic/derivative.js";
import { domainOf } from "../../symbolic/domain.js";
import {
  abs,
  add,
  and,
  asReal,
  div,
  type Expr,
  gt,
  isZero,
  le,
  lt,
  max,
  mul,
  neg,
  not,
  ONE,
  or,
  select,
  sqrt,
  square,
  sub,
  TRUE,
  ZERO,
} from "../../symbolic/expr.js";
import { cholesky } from "../../symbolic/linalg/cholesky.js";
import type { SaddleFactors } from "../../symbolic/linalg/saddle.js";
import { entriesOf, mapEntries, times } from "../../symbolic/linalg/sparse.js";
import { dot, largest, minus, scaled, sum, type Vector, zeros } from "../../symbolic/vector.js";
import type { StageTime } from "../dynamics.js";
import { type AllRows, allRows, blur, mobilities, reciprocal } from "./all-rows.js";
import type { MechanicalEvaluation } from "./equations.js";
import { Mechanics } from "./mechanics.js";

/** Within about √ε of a singular pose, rounding decides which branch the constraints describe. */
export const DEFAULT_RANK_TOLERANCES = { f32x2: 1e-6, f32: 3e-3, f64: 1e-6 };
/** How far, in units of the cutoff, rows that depend on each other may disagree about the velocity. */
const CONFLICT = 10;
/** A residual this large, beside its terms, shows that a direction left free was needed. */
const BROKEN = 3e-3;

/** Vectors with an entry for each constraint cover all rows, the redundant ones last. */
export interface Pseudoinverse extends SaddleFactors {
  readonly fault: Expr;
  /** W b: the x of least xᵀM x among those that come nearest to B x = b. */
  least(b: Vector): Vector;
  /** M⁻¹ f */
  unconstrained(force: Vector): Vector;
}

export interface TolerantEvaluation extends MechanicalEvaluation {
  readonly factors: Pseudoinverse;
}

export class RankTolerant extends Mechanics {
  readonly rows: AllRows;
  private readonly blur: Expr;
  private readonly defined: Expr;
  private readonly broken: Expr;
  /** Scales each row of C to length 1, or less if it has shrunk since the start: units must not set the rank. */
  private readonly weights: Vector;

  constructor(
    problem: MechanicalProblem,
    private readonly builder: Builder,
    private readonly arithmetic: Precision,
    private readonly tolerance: number,
  ) {
    super(problem, builder, arithmetic);
    this.rows = allRows(problem);
    const { positions, jacobian, curvature } = this.rows;
    this.blur = blur(problem, this.rows, this.metric);
    this.defined = domainOf([...equationsOf(problem), ...positions, ...entriesOf(jacobian), ...curvature]);
    const [scale, extent] = [
      roundingScale(),
      largest(problem.space.magnitude(this.positions(problem.state))),
    ];
    this.broken = or(
      ...positions.map((g, i) =>
        gt(abs(g), mul(BROKEN, add(scale(g), mul(extent, sum([...jacobian[i].values()].map(abs)))))),
      ),
    );
    const atStart = this.at(problem.start, { time: ZERO, inside: ZERO });
    this.weights = mobilities(jacobian, this.metric).map((now) => reciprocal(sqrt(max(now, atStart(now)))));
  }

  residuals(state: Vector, stageTime: StageTime): Pick<AllRows, "positions" | "velocities"> {
    const at = this.at(state, stageTime);
    return { positions: this.rows.positions.map(at), velocities: this.rows.velocities.map(at) };
  }

  pseudoinverse(state: Vector, stageTime: StageTime): Pseudoinverse {
    const at = this.at(state, stageTime);
    const [n, m] = [this.metric.length, this.rows.jacobian.length];
    const metric = mapEntries(this.metric, at);
    const { pivotOk, forward, backward } = cholesky(metric, this.pivoting.tolerance);
    const weights = this.weights.map(at);

    // [C | I], scaled and rotated to [Σ Vᵀ | Uᵀ]
    const given = this.rows.jacobian.map((row, i) =>
      scaled(weights[i], [
        ...forward(zeros(n).map((_, j) => at(row.get(j) ?? ZERO))),
        ...weights.map((_, k) => (k === i ? ONE : ZERO)),
      ]),
    );
    const { rows, converged } = orthogonalise(this.builder, given, n, this.arithmetic);
    const [right, left] = [rows.map((row) => row.slice(0, n)), rows.map((row) => row.slice(n))];
    const squares = right.map((row) => dot(row, row));

    // Only as many values as there are redundant rows can be blur.
    const cutoff = max(this.tolerance, at(this.blur));
    const surplus = this.problem.redundant.length + rows.length - m;
    const dropped = squares.map((value) => {
      const small = le(value, this.tolerance ** 2);
      if (this.blur === ZERO) return small;
      const smaller = sum(squares.map((other) => asReal(lt(other, value))));
      return or(small, and(le(value, square(cutoff)), lt(smaller, surplus)));
    });
    const inverses = squares.map((value, i) => select(dropped[i], 0, div(1, select(dropped[i], 1, value))));

    // What is dropped of B v + β is small, unless the rows prescribe motions that contradict each other.
    const v = this.velocities(state);
    const drive = this.rows.velocities.map(this.at(this.layout.with(state, { v: zeros(n) }), stageTime));
    const parts = left.map((row) => square(dot(row, drive)));
    const allowed = mul(square(mul(CONFLICT, cutoff)), add(sum(parts), dot(v, times(metric, v))));
    const unmet = sum(parts.map((part, i) => select(dropped[i], part, 0)));
    const agreed = isZero(unmet) ? TRUE : not(gt(unmet, allowed));
    // Masses that differ hugely look like a singular pose too, but one that never passes.
    const deficient = gt(sum(dropped.map(asReal)), surplus);
    const intact = not(and(deficient, at(this.broken)));

    const blend = (shares: Vector, vectors: readonly Vector[], size: number): Vector =>
      zeros(size).map((_, j) =>
        dot(
          shares,
          vectors.map((vector) => vector[j]),
        ),
      );
    const solve: SaddleFactors["solve"] = (top, bottom) => {
      const free = forward(top);
      const shares = inverses.map((inverse, i) =>
        mul(inverse, sub(dot(right[i], free), dot(left[i], bottom))),
      );
      return { x: backward(minus(free, blend(shares, right, n))), y: blend(shares, left, m) };
    };
    return {
      rowPivots: [],
      pivotOk,
      solve,
      least: (b) => solve(zeros(n), b).x,
      unconstrained: (force) => backward(forward(force)),
      fault: firstFault(
        faultUnless(at(this.defined), "diverged"),
        faultUnless(and(...pivotOk, agreed, intact), "singular"),
        faultUnless(converged, "no_convergence"),
      ),
    };
  }

  override evaluate(state: Vector, stageTime: StageTime): TolerantEvaluation {
    return this.solveWith(this.pseudoinverse(state, stageTime), state, stageTime);
  }

  override consistent(state: Vector, stageTime: StageTime): TolerantEvaluation {
    const factors = this.pseudoinverse(state, stageTime);
    const v = minus(this.velocities(state), factors.least(this.residuals(state, stageTime).velocities));
    return this.solveWith(factors, this.layout.with(state, { v }), stageTime);
  }

  /** No row is left out. */
  override remainsRegular(): Expr {
    return TRUE;
  }

  /** Rows that depend on each other share their load, so redundant ones have multipliers too. */
  private solveWith(factors: Pseudoinverse, state: Vector, stageTime: StageTime): TolerantEvaluation {
    const { force, augmentation } = this.problem;
    const at = this.at(state, stageTime);
    const kappa = this.rows.curvature.map(at);
    const { x, y } = factors.solve(force.map(at), kappa.map(neg));
    return {
      state,
      rate: this.rateWith(x, state, at),
      multipliers: y.map((value, i) => sub(value, mul(augmentation[i] ?? ZERO, kappa[i]))),
      fault: factors.fault,
      factors,
      augmented: y,
    };
  }
}
