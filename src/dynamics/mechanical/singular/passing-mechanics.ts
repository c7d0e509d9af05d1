import type { Builder } from "../../../kernel/builder.js";
import type { Precision } from "../../../kernel/precision.js";
import { pivotTolerance } from "../../../kernel/precision.js";
import type { MechanicalProblem } from "../../../problem/mechanical.js";
import type { Expr } from "../../../symbolic/expr.js";
import { asReal, neg, or, symbol } from "../../../symbolic/expr.js";
import type { Substitution } from "../../../symbolic/graph.js";
import { dependsOn } from "../../../symbolic/graph.js";
import type { Pivoting, RowPivot, SaddleFactors } from "../../../symbolic/linalg/saddle.js";
import { mapEntries, times } from "../../../symbolic/linalg/sparse.js";
import type { Vector } from "../../../symbolic/vector.js";
import { choose, minus, scaled } from "../../../symbolic/vector.js";
import type { Evaluation, Projected, StageTime } from "../../dynamics.js";
import { Mechanics } from "../mechanics.js";
import { RedundancyCheck } from "../redundancy-check.js";
import { complianceIf, Geometry, least } from "./geometry.js";
import { Passage } from "./passage.js";

/** A mechanism that passes over its dependent rows at a singular pose. See `Passage`. */
export class PassingMechanics extends Mechanics {
  readonly passage: Passage;
  override readonly pivoting: Pivoting;
  /** With every row in force. */
  readonly strictPivoting: Pivoting;
  private readonly magnification = symbol("magnification");
  private readonly magnifiedRedundancy: RedundancyCheck;

  constructor(problem: MechanicalProblem, kernel: Builder, precision: Precision, shared?: Passage) {
    super(problem, kernel, precision);
    this.passage =
      shared ?? new Passage(kernel, new Geometry(problem, this.metric, precision), problem, precision);
    this.strictPivoting = { tolerance: pivotTolerance(precision), firstOptional: problem.firstOptionalRow };
    this.pivoting = this.passingOver((i, pivot) => this.passage.passes(i, pivot));
    this.magnifiedRedundancy = new RedundancyCheck(problem, precision, this.magnification);
  }

  passingOver(passes: (row: number, pivot: RowPivot) => Expr): Pivoting {
    return {
      ...this.strictPivoting,
      compliance: (i, pivot) => complianceIf(passes(i, pivot), this.precision),
    };
  }

  /** σ² in the mass metric. */
  shareByMass({ rowPivots }: SaddleFactors): Expr {
    return least(rowPivots.map((pivot, i) => this.passage.geometry.shareByMass(i, pivot)));
  }

  /** M x */
  momentum(at: Substitution, x: Vector): Vector {
    return times(mapEntries(this.metric, at), x);
  }

  /** The acceleration under the applied force less `held`. */
  accelerationWith(factors: SaddleFactors, at: Substitution, held: Vector): Vector {
    const { force, curvature } = this.problem;
    return factors.solve(minus(force.map(at), held), curvature.map(at).map(neg)).x;
  }

  restart({ state }: Evaluation, stageTime: StageTime): void {
    const { passage } = this;
    const factors = this.factor(this.at(state, stageTime));
    passage.passOver(passage.passedIn(factors));
    passage.shareByMass.set(this.shareByMass(factors));
    passage.share.set(0);
  }

  /** At the guide's pose all rows count, so an impulse keeps to the branch. */
  override forImpulse(state: Vector, stageTime: StageTime): Vector {
    const { passage, space, layout } = this;
    const passing = or(...passage.passedIn(this.factor(this.at(state, stageTime))));
    const moved = space.retract(state, layout.tangent({ q: passage.guide.offset.value }));
    return this.kernel.pinned(choose(passing, moved, state));
  }

  override reset(
    state: Vector,
    targets: Vector,
    values: Vector,
    stageTime: StageTime,
  ): Omit<Projected, "correction"> {
    const { v } = this.layout.split(this.problem.state);
    if (!targets.every((target) => dependsOn([target], v)))
      return super.reset(state, targets, values, stageTime);
    const after = super.reset(this.forImpulse(state, stageTime), targets, values, stageTime);
    return { ...after, state: this.layout.with(after.state, { q: this.positions(state) }) };
  }

  override remainsRegular(state: Vector, stageTime: StageTime): Expr {
    const known = [[this.magnification, this.passage.magnification.value] as const];
    return this.at(state, stageTime, known)(this.magnifiedRedundancy.all);
  }

  protected override forceAt(at: Substitution, factors: SaddleFactors): Vector {
    const { passage } = this;
    return minus(
      super.forceAt(at, factors),
      scaled(asReal(or(...passage.passedIn(factors))), passage.force.value),
    );
  }
}
