// What a member keeps while it passes a singular pose.
//
// At a distance σ from that pose, rounding turns the velocity by ε/σ². So the rows that are about to be lost are
// passed over for a short stretch, and the force that they exerted on entering it is held. That force is
// continuous along the branch, although their multipliers are not.

import type { Builder, Variable, VectorVariable } from "../../../kernel/builder.js";
import type { Precision } from "../../../kernel/precision.js";
import { filled } from "../../../linalg/dense.js";
import type { MechanicalProblem } from "../../../problem/mechanical.js";
import type { Expr } from "../../../symbolic/expr.js";
import { abs, asReal, gt, lt, or } from "../../../symbolic/expr.js";
import type { Pivoting, RowPivot, SaddleFactors } from "../../../symbolic/linalg/saddle.js";
import type { Vector } from "../../../symbolic/vector.js";
import { dot, scaled } from "../../../symbolic/vector.js";
import type { Mechanics } from "../mechanics.js";
import type { Geometry } from "./geometry.js";
import { complianceIf, fixedRows } from "./geometry.js";

/**
 * The σ within which rows are passed over: by a motion that is steady across the stretch, and by any. Play in the
 * axes changes lengths too, and lets branches that should cross miss each other by its square root.
 */
export function stretchOf({ precision: { epsilon }, problem }: Mechanics): Record<"wide" | "narrow", number> {
  const narrow = Math.max(2 * epsilon ** (1 / 3), Math.sqrt(problem.play));
  return { wide: Math.max(1.4 * epsilon ** (1 / 4), narrow), narrow };
}

/** See guide.ts. */
interface Guide {
  /** Δ, and g(q + Δ) where the passage began. */
  readonly offset: VectorVariable;
  readonly residuals: VectorVariable;
  /** UNTRIED, then 1 if it agreed with the first step, and otherwise 0. */
  readonly trust: Variable;
  /** 1 once it corrects the steps. */
  readonly used: Variable;
}

export class Passage {
  /** A row is passed over while its pivot is below its floor. Floors outlast a passage by a step, for outputs. */
  readonly floors: VectorVariable;
  /** Huge for the rows that were passed over at the start of the step, and otherwise 0. */
  readonly compliances: VectorVariable;
  readonly force: VectorVariable;
  /** 1 if any row was. */
  readonly active: Variable;
  /** The σ at which the rows return. */
  readonly width: Variable;
  /** The largest vᵀM v, the time, the held force's first power, and its work beyond that power. */
  readonly speed: Variable;
  readonly duration: Variable;
  readonly firstPower: Variable;
  readonly work: Variable;
  readonly guide: Guide;
  /** σ² at the start of the step, by mass and in the balanced metric. The second is 0 if it was not needed. */
  readonly shareByMass: Variable;
  readonly share: Variable;
  /** How much more than usual redundant rows may miss by, at the end of the step. */
  readonly magnification: Variable;

  constructor(
    kernel: Builder,
    readonly geometry: Geometry,
    problem: MechanicalProblem,
    private readonly precision: Precision,
  ) {
    const [rows, directions] = [fixedRows(problem).length, problem.space.dimension];
    this.guide = {
      offset: kernel.vector(directions),
      residuals: kernel.vector(problem.holonomic.length),
      trust: kernel.variable(),
      used: kernel.variable(),
    };
    [this.floors, this.compliances, this.force] = [rows, rows, directions].map((n) => kernel.vector(n));
    [
      this.active,
      this.width,
      this.speed,
      this.duration,
      this.firstPower,
      this.work,
      this.shareByMass,
      this.share,
      this.magnification,
    ] = filled(9).map(() => kernel.variable());
  }

  passes(row: number, { size }: RowPivot): Expr {
    return lt(abs(size), this.floors.components[row].value);
  }

  /** Which rows these factors have passed over. */
  passedIn({ rowPivots }: SaddleFactors): Vector {
    return rowPivots.map((pivot, i) => this.passes(i, pivot));
  }

  /** The same at the start of the step. */
  get passed(): Vector {
    return this.compliances.value.map((compliance) => gt(compliance, 0));
  }

  /** For the next step. */
  passOver(rows: Vector): void {
    this.compliances.set(rows.map((passed) => complianceIf(passed, this.precision)));
    this.active.set(asReal(or(...rows)));
  }

  /** All stages of a step pass over the same rows. */
  relaxation(pivoting: Pivoting): { readonly pivoting: Pivoting; readonly heldForce: Vector } {
    const compliances = this.compliances.value;
    return {
      pivoting: { ...pivoting, compliance: (i) => compliances[i] },
      heldForce: scaled(this.active.value, this.force.value),
    };
  }

  /** Begins to hold a force, at the velocity v. `speed` is a vᵀM v that the passage will have. */
  hold(force: Vector, v: Vector, width: Expr, speed: Expr): void {
    this.force.set(force);
    this.width.set(width);
    this.speed.set(speed);
    this.firstPower.set(dot(force, v));
    this.duration.set(0);
    this.work.set(0);
    this.guide.used.set(0);
    this.guide.trust.set(0);
  }
}
