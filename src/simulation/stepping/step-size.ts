// How long each step is: fixed, or under error control.

import type { Point, StageTime } from "../../dynamics/dynamics.js";
import type { Variable } from "../../kernel/builder.js";
import { roughPower } from "../../kernel/elementary.js";
import { codeOf, STIFF } from "../../kernel/status.js";
import type { Attempt, Controller, ErrorEstimate, Step } from "../../methods/method.js";
import { LAST_STEP_STRETCH } from "../../methods/method.js";
import {
  add,
  and,
  clamp,
  div,
  type Expr,
  FALSE,
  finite,
  gt,
  isZero,
  le,
  lt,
  max,
  min,
  mul,
  not,
  ONE,
  select,
  square,
  sub,
  TRUE,
  ZERO,
} from "../../symbolic/expr.js";
import { choose, sum, type Vector } from "../../symbolic/vector.js";
import type { Context } from "../context.js";
import type { Simulation } from "../simulation.js";
import { type Instant, later, ticksBetween } from "./clock.js";
import type { AbsoluteTolerance } from "./scales/absolute-tolerance.js";
import { constantTolerances } from "./scales/absolute-tolerance.js";
import { OwnScales } from "./scales/own-scales.js";
import type { StiffnessDetector } from "./stiffness-detector.js";
import { NEVER } from "./ticks.js";

/** No step is shortened below this share of the time so far, for the sake of a narrow feature. */
const FINEST_FEATURE = 1e-9;
const FEATURE_SAFETY = 0.7;
/** The same for a pole, and how many times too long a step that crosses one is taken to be. */
const [FINEST_POLE, POLE_EXCESS] = [1e-14, 2];

/** From a point where the rate goes as √t, a pair's estimate is some tens of times below the step's error. Each later step is nearer the truth. */
const [UNDERESTIMATE_AT_ROOT, RECOVERY] = [30, 2];

export interface Proposal {
  readonly ticks: Expr;
  readonly to: Instant;
  /** The step ends on the stop. */
  readonly arrives: Expr;
}

export interface StepDecision {
  readonly accepted: Expr;
  /** The status that ends the member, or 0. */
  readonly status: Expr;
}

/** What an attempt passed over that its error estimate cannot show. */
export interface Leaps {
  /** Above 1 if it was too long for a narrow feature. */
  readonly variation: Expr;
  readonly crossesPole: Expr;
}

export interface StepSizeController {
  /** The tolerances for an attempt from this state. */
  control?(from: Point, stageTime: StageTime, h: Expr): Step["control"];
  begin(point: Point): void;
  limitNextStep?(ticks: Expr): void;
  /** The next step may begin at the edge of a domain, where the rate is not smooth. */
  doubtNextEstimate?(): void;
  propose(now: Instant, stop: Instant): Proposal;

  adaptStepSize(
    now: Instant,
    proposal: Proposal,
    fault: Expr,
    step: Step,
    attempt: Attempt,
    leaps: Leaps,
  ): StepDecision;
}

/** Steps go from tick to tick, and a stop between two ticks cuts one in two. */
export const FIXED_STEPS: StepSizeController = {
  begin() {},
  propose(now, stop) {
    // The stop, as a fraction in (0, 1] of the tick in which it is reached.
    const onTick = le(stop[1], 0);
    const arrives = le(select(onTick, sub(stop[0], 1), stop[0]), now[0]);
    const reached = select(arrives, select(onTick, 1, stop[1]), 1);
    return { ticks: sub(reached, now[1]), to: choose(arrives, stop, [add(now[0], 1), ZERO]), arrives };
  },
  adaptStepSize: (_now, _proposal, fault) => ({ accepted: le(fault, 0), status: fault }),
};

/** With a `coarse` estimate too, the two are blended as in DOP853. */
function meanSquareError({ estimate, coarse }: ErrorEstimate, weights: Vector): Expr {
  const of = (values: Vector): Expr =>
    div(sum(values.map((value, i) => square(mul(value, weights[i])))), values.length);
  const plain = of(estimate);
  return coarse ? mul(plain, div(plain, max(add(plain, mul(0.01, of(coarse))), 1e-30))) : plain;
}

export class ErrorControl implements StepSizeController {
  private readonly wanted: Variable;
  /** The most that the step may grow by; 1 just after a rejection. */
  private readonly growth: Variable;
  /** What the estimate is multiplied by, where that is above 1. */
  private readonly doubt: Variable | undefined;
  private readonly rtol: Expr;
  private readonly atol: AbsoluteTolerance;

  private readonly firstStep: Expr;
  /** `max_step` in ticks. */
  private readonly longest: Expr;

  constructor(
    private readonly context: Context,
    private readonly controller: Controller,
    private readonly order: number,
    private readonly stiffnessDetector: StiffnessDetector | undefined,
    simulation: Simulation,
  ) {
    const { kernel, kernelInputs } = context;
    this.wanted = kernel.variable();
    this.growth = kernel.variable();
    this.doubt = context.switching.smoothBeyond ? undefined : kernel.variable();
    this.rtol = kernelInputs.uniform(({ rtol }) => rtol);
    this.atol =
      simulation.settings.scaleShare === undefined
        ? constantTolerances(context, simulation.settings)
        : new OwnScales(context, simulation);
    this.firstStep = kernelInputs.uniform(({ firstStep }) => firstStep ?? 0);
    this.longest = kernelInputs.uniform((settings) =>
      Math.min((settings.maxStep ?? Number.POSITIVE_INFINITY) / context.clock.tickFor(settings), NEVER),
    );
  }

  control(from: Point, stageTime: StageTime, h: Expr): Step["control"] {
    const absolute = this.atol.forStep(from, stageTime, h);
    return { rtol: this.rtol, ...absolute, retrying: le(this.growth.value, 1) };
  }

  begin(point: Point): void {
    const { segments, clock } = this.context;
    const { guess, leastShare } = this.atol.begin(point, this.rtol, this.order);
    const span = ticksBetween([ZERO, ZERO], segments.end);
    const ticks = clamp(div(guess, clock.tick), mul(leastShare, span), div(span, 16));
    this.wanted.set(select(gt(this.firstStep, 0), div(this.firstStep, clock.tick), ticks));
    this.growth.set(this.controller.grow);
  }

  limitNextStep(ticks: Expr): void {
    this.wanted.set(min(this.wanted.value, ticks));
  }

  doubtNextEstimate(): void {
    this.doubt?.set(UNDERESTIMATE_AT_ROOT);
  }

  propose(now: Instant, stop: Instant): Proposal {
    const left = ticksBetween(now, stop);
    const bound = (ticks: Expr): Expr => min(ticks, this.longest);
    const wanted = bound(this.wanted.value);
    const arrives = le(left, bound(mul(LAST_STEP_STRETCH, wanted)));
    return {
      ticks: select(arrives, left, wanted),
      to: choose(arrives, stop, later(now, wanted)),
      arrives,
    };
  }

  adaptStepSize(
    now: Instant,
    { ticks, arrives }: Proposal,
    fault: Expr,
    step: Step,
    attempt: Attempt,
    { variation, crossesPole }: Leaps,
  ): StepDecision {
    const [{ control }, { error }] = [step, attempt];
    if (!error || !control) throw new Error("Error control needs an estimate.");
    const { safety, shrink, grow, failureShrink = shrink } = this.controller;
    const first = error.first ?? 0;
    const weights = error.magnitude.map((entry, k) =>
      div(1, add(control.atol[first + k], mul(this.rtol, entry))),
    );
    const norm = this.context.kernel.variable(meanSquareError(error, weights));
    this.atol.exempt?.(step, attempt, (exempt) =>
      norm.set(
        meanSquareError(
          error,
          weights.map((weight, k) => select(exempt[first + k], 0, weight)),
        ),
      ),
    );
    const meanSquare = this.doubt ? mul(norm.value, square(max(this.doubt.value, 1))) : norm.value;
    const valid = and(le(fault, 0), finite(meanSquare));
    const elapsed = add(now[0], now[1]);
    // A feature that never resolves is left to error control.
    const finest = mul(Math.max(FINEST_FEATURE, 8 * this.context.precision.epsilon), add(elapsed, 1e-3));
    // So is a pole too weak to stop a step that f64 can barely take. A GPU leaves that judgement to the CPU.
    const barred =
      this.context.precision.name === "f64" ? gt(ticks, mul(FINEST_POLE, add(elapsed, 1e-3))) : TRUE;
    const excess = select(
      and(crossesPole, barred),
      POLE_EXCESS,
      isZero(variation) ? ZERO : select(gt(ticks, finest), variation, 0),
    );
    const accepted = and(valid, le(meanSquare, 1), le(excess, 1));

    const ideal = mul(
      mul(safety, error.newtonSafety ?? 1),
      roughPower(max(meanSquare, 1e-20), -0.5 / this.order),
    );
    const resolving = isZero(excess) ? ideal : min(ideal, div(FEATURE_SAFETY, max(excess, 1e-3)));
    const growth = error.mostGrowth ? min(this.growth.value, error.mostGrowth) : this.growth.value;
    const next = mul(ticks, select(valid, clamp(resolving, shrink, growth), failureShrink));
    // A step that a breakpoint cut short says nothing against the length that was wanted.
    this.wanted.set(select(and(accepted, arrives), max(next, this.wanted.value), next));
    this.growth.set(select(accepted, grow, ONE));
    this.doubt?.set(select(accepted, div(max(this.doubt.value, 1), RECOVERY), this.doubt.value));
    this.atol.update?.(step, attempt, accepted, valid);

    // The shortest step that still moves the clock, and the time in f64.
    const shortest = add(
      add(mul(4 * this.context.precision.epsilon, min(elapsed, 1)), mul(8 * Number.EPSILON, elapsed)),
      this.context.precision.tiny ** 0.4,
    );
    const stuck = and(lt(this.wanted.value, shortest), not(and(accepted, arrives)));
    // A step that a narrow feature holds down says nothing about stiffness.
    const stiff =
      this.stiffnessDetector?.detect(
        error,
        weights,
        and(accepted, le(excess, 0.25)),
        ticks,
        ticksBetween(now, this.context.segments.end),
      ) ?? FALSE;
    return {
      accepted,
      status: select(
        stuck,
        select(gt(fault, 0), fault, codeOf("step_too_small")),
        select(and(stiff, not(arrives)), STIFF, 0),
      ),
    };
  }
}
