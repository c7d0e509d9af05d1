import type { Variable } from "../../kernel/builder.js";
import type { ErrorEstimate } from "../../methods/method.js";
import {
  add,
  and,
  type Expr,
  FALSE,
  ge,
  gt,
  le,
  max,
  min,
  mul,
  or,
  select,
  square,
  sub,
} from "../../symbolic/expr.js";
import { sum, type Vector } from "../../symbolic/vector.js";
import type { Context } from "../context.js";

/** Steps that must look stiff, on balance, before a member is given up. */
const EVIDENCE = 30;
/** What a step that does not look stiff takes off. A chaotic orbit has many steps that do. */
const DOUBT = 5;
/** Where the squared error is this far within the tolerance, something else holds the step down. */
const NEGLIGIBLE_ERROR = 1e-8;
/** With fewer steps to go, finishing is cheaper than starting again. */
export const STEPS_WORTH_SAVING = 2000;

/** Notices when stability and not accuracy holds an explicit method's steps down. */
export class StiffnessDetector {
  private readonly score: Variable;
  private readonly worthSaving: Expr;

  constructor({ kernel, kernelInputs }: Context) {
    this.score = kernel.variable();
    this.worthSaving = kernelInputs.uniform(({ patient, maxSteps }) =>
      patient ? 1e30 : Math.min(STEPS_WORTH_SAVING, maxSteps / 2),
    );
  }

  /** `ticks` is the step's length and `left` what remains of the run. `weights` are those of the error's norm. */
  detect(
    { estimate, coarse, stiffness }: ErrorEstimate,
    weights: Vector,
    accepted: Expr,
    ticks: Expr,
    left: Expr,
  ): Expr {
    if (!stiffness) return FALSE;
    const { ratio, coarseRatio } = stiffness;
    const squared = (values: Vector): Expr => sum(values.map((value, i) => square(mul(value, weights[i]))));
    const [stageDifference, error] = [stiffness.stageDifference, estimate].map(squared);
    const atLimit = or(
      le(stageDifference, mul(ratio ** 2, error)),
      coarse && coarseRatio ? ge(stageDifference, mul(coarseRatio ** 2, squared(coarse))) : FALSE,
    );
    // Long steps at the limit are no evidence, or one short step after them would give the member up.
    const stiff = and(atLimit, gt(error, NEGLIGIBLE_ERROR), gt(left, mul(this.worthSaving, ticks)));
    const score = this.score.value;
    this.score.set(
      select(accepted, select(stiff, min(add(score, 1), EVIDENCE), max(sub(score, DOUBT), 0)), score),
    );
    return ge(this.score.value, EVIDENCE);
  }
}
