// Absolute tolerances that follow each state's own scale, so that units do not matter.

import type { Point, StageTime } from "../../../dynamics/dynamics.js";
import { bind } from "../../../dynamics/dynamics.js";
import type { Variable, VectorVariable } from "../../../kernel/builder.js";
import { roughPower } from "../../../kernel/elementary.js";
import type { Attempt, Step, StepControl } from "../../../methods/method.js";
import type { Expr } from "../../../symbolic/expr.js";
import {
  abs,
  add,
  and,
  clamp,
  div,
  finite,
  ge,
  gt,
  le,
  max,
  min,
  mul,
  not,
  or,
  select,
  sign,
  TRUE,
} from "../../../symbolic/expr.js";
import type { Substitution } from "../../../symbolic/graph.js";
import { paired } from "../../../symbolic/graph.js";
import { jacobianOf } from "../../../symbolic/jacobian.js";
import type { Vector } from "../../../symbolic/vector.js";
import { largest } from "../../../symbolic/vector.js";
import type { Context } from "../../context.js";
import type { Simulation } from "../../simulation.js";
import type { AbsoluteTolerance } from "./absolute-tolerance.js";
import { givenTolerances } from "./absolute-tolerance.js";
import type { FloorRule } from "./floor.js";
import { rateNoise, valueOrZero } from "./floor.js";
import { floorRule } from "./floor-rule.js";

/** Floors are found again after this many attempts at most, and at once after this many rejections in a row. */
const [LONGEST_INTERVAL, REJECTIONS_TO_REFRESH] = [32, 2];
/** Rejections in a row after which a state that is only now leaving zero is no longer judged. A fault counts for less. */
const [REJECTIONS_AT_ONSET, FAULT_WEIGHT] = [8, 0.25];
/** Such a state gains this many times what it had, and grows as a power of the time between these two. */
const [ONSET_GAIN, LOWEST_POWER, HIGHEST_POWER] = [1e3, 0.9, 100];
/** A rejected attempt shows the scale that it is heading for if the error is within this share of the gain. */
const ROUGHLY_RIGHT = 0.3;
/** A state that swings from one peak to the other changes by this many times its scale. */
const WITHIN_SCALE = 2;
/** A scale fades by this factor in a step, and a rejection brings back this much, since rounding may have caused it. */
const [FADING, RECOVERY] = [0.7, 5];
/** No scale fades below this share of its peak. */
const FAINTEST = 1e-9;
/** The longest step so far is taken to be this many times shorter than the motion's own time. */
const STEPS_IN_A_TIME_UNIT = 8;
/** The share of its distance from a pole that a state may be off by. */
const POLE_SHARE = 1e-3;

/**
 * A state's scale is the largest magnitude that it has had in this member. Where the arithmetic has digits to spare,
 * that is slowly forgotten, so that a concentration keeps its digits through many decades of decay.
 */
export class OwnScales implements AbsoluteTolerance {
  private readonly given: readonly (Expr | undefined)[];
  private readonly peaks: VectorVariable;
  private readonly faded: VectorVariable | undefined;
  private readonly floors: VectorVariable;
  private readonly share: Expr;
  /** Positive if a tolerance that was given counts only where it is the smaller. */
  private readonly lesser: Expr;
  private readonly rule: FloorRule;
  /** The step that the floors were found for, the attempts so far, and the attempt at which to find them again. */
  private readonly reference: Variable;
  private readonly attempts: Variable;
  private readonly due: Variable;
  private readonly rejections: Variable;
  private readonly longestStep: Variable;

  constructor(
    private readonly context: Context,
    { written, settings, method }: Simulation,
  ) {
    this.given = givenTolerances(context, settings);
    const { kernel, kernelInputs, dynamics, switching, precision } = context;
    [this.peaks, this.floors] = [0, 1].map(() => kernel.vector(dynamics.space.dimension));
    [this.reference, this.attempts, this.due, this.rejections, this.longestStep] = [0, 1, 2, 3, 4].map(() =>
      kernel.variable(),
    );
    this.share = kernelInputs.uniform(({ scaleShare }) => scaleShare ?? 0);
    this.lesser = kernelInputs.uniform(({ lesserAtol }) => Number(lesserAtol ?? false));
    const noise = rateNoise(written.samples[0], precision);
    this.rule = floorRule(switching.problem, noise, precision, method.cpuOnly ?? false);
    this.faded =
      this.rule.fades && precision.name !== "f32" ? kernel.vector(dynamics.space.dimension) : undefined;
  }

  /** The shortest time in which a state changes by its own size, times what the order makes of the tolerance. */
  begin({ state, rate }: Point, rtol: Expr, order: number): { guess: Expr; leastShare: number } {
    const { dynamics, precision } = this.context;
    const magnitude = dynamics.space.magnitude(state);
    this.peaks.set(magnitude);
    this.faded?.set(magnitude);
    const pace = largest(magnitude.map((size, i) => select(gt(size, 0), div(rate[i], size), 0)));
    return {
      guess: div(roughPower(mul(0.01, rtol), 1 / order), clamp(pace, precision.tiny, precision.huge)),
      leastShare: 1e-4,
    };
  }

  forStep(from: Point, stageTime: StageTime, h: Expr): Omit<StepControl, "rtol" | "retrying"> {
    const { state } = from;
    const { kernel, precision, switching, clock, segments } = this.context;
    const attempts = this.attempts.value;
    this.longestStep.set(max(this.longestStep.value, h));
    const timeUnit = mul(STEPS_IN_A_TIME_UNIT, this.longestStep.value);
    const at = bind(paired(switching.problem.state, state), switching.problem.time, stageTime);
    kernel.when(or(ge(attempts, this.due.value), ge(this.rejections.value, REJECTIONS_TO_REFRESH)), () => {
      const { share, peaks } = this;
      const span = clock.elapsed(segments.end);
      const floors = this.rule.floors({ at, state, share, peaks: peaks.value, h, span, timeUnit });
      this.floors.set(floors.map((floor) => select(finite(floor), floor, 0)));
      this.reference.set(h);
      this.due.set(add(attempts, clamp(attempts, 1, LONGEST_INTERVAL)));
    });
    // What a rate adds to its state in a step shrinks with the step.
    const shrinkage = min(div(h, max(this.reference.value, precision.tiny)), 1);
    const least = max(mul(FAINTEST, this.share), precision.epsilon);
    const nearPoles = this.nearPoles(at);
    const atol = this.given.map((given, i) => {
      const floor = mul(i < this.rule.integrated ? shrinkage : 1, this.floors.value[i]);
      const peak = this.peaks.value[i];
      const scaled = this.faded
        ? max(mul(this.share, this.faded.value[i]), mul(least, peak))
        : mul(this.share, peak);
      const own = max(
        nearPoles[i].reduce((a, b) => min(a, b), max(scaled, floor)),
        precision.tiny,
      );
      return given ? select(gt(this.lesser, 0), min(given, own), given) : own;
    });
    const ignoredFrom = this.onsetGains(from, h).map((gain) => select(this.persistent, gain, precision.huge));
    return { atol, ignoredFrom, timeUnit };
  }

  /** For each direction, the tolerances that keep it from the poles that it could reach. */
  private nearPoles(at: Substitution): Vector[] {
    const { switching, precision } = this.context;
    const { poles, problem } = switching;
    const limits = this.given.map((): Expr[] => []);
    if (problem.state.length !== limits.length) return limits;
    for (const [k, row] of jacobianOf(
      poles.map(({ factor }) => factor),
      problem.state,
    ).entries()) {
      for (const [i, slope] of row) {
        const distance = select(poles[k].matters, abs(div(poles[k].factor, slope)), 0);
        const found = valueOrZero(distance, at);
        limits[i].push(select(gt(found, 0), mul(POLE_SHARE, found), precision.huge));
      }
    }
    return limits;
  }

  private get persistent(): Expr {
    return ge(this.rejections.value, REJECTIONS_AT_ONSET);
  }

  /** For each direction, the gain in a step beyond which it counts as leaving zero. */
  private onsetGains({ rate }: Point, h: Expr): Vector {
    return this.peaks.value.map((peak, i) => mul(ONSET_GAIN, max(peak, abs(mul(h, rate[i])))));
  }

  /** For each direction, whether it ends the attempt growing as a power of the time. */
  private growsAsPower({ h }: Step, { to, increment }: Attempt): Vector {
    return increment.map((change, i) => {
      const [gain, slope] = [abs(change), mul(mul(h, to.rate[i]), sign(change))];
      return and(ge(slope, mul(LOWEST_POWER, gain)), le(slope, mul(HIGHEST_POWER, gain)));
    });
  }

  /** For each direction, whether it left zero as a power of the time. Such growth has the same relative error in a step of any length. */
  private atOnset(step: Step, attempt: Attempt): Vector {
    const asPower = this.growsAsPower(step, attempt);
    return this.onsetGains(step.from, step.h).map((least, i) =>
      and(gt(abs(attempt.increment[i]), least), i < this.rule.integrated ? asPower[i] : this.persistent),
    );
  }

  /**
   * An explicit step that is too long for a decay or an oscillation blows up, and its estimate need not show it. But some
   * direction then ends far outside its scale, with a rate that points back.
   */
  private blewUp(step: Step, attempt: Attempt): Expr {
    const asPower = this.growsAsPower(step, attempt);
    return or(
      ...attempt.increment.slice(0, this.rule.integrated).map((change, i) => {
        const known = max(this.peaks.value[i], this.floors.value[i]);
        return and(gt(abs(change), mul(WITHIN_SCALE, known)), not(asPower[i]));
      }),
    );
  }

  /** Once the step has shrunk enough, what a state at its onset gains is negligible beside what follows. */
  exempt(step: Step, attempt: Attempt, rejudge: (exempt: Vector) => void): void {
    this.context.kernel.when(this.persistent, () => rejudge(this.atOnset(step, attempt)));
  }

  update(step: Step, attempt: Attempt, accepted: Expr, valid: Expr): void {
    const { kernel, dynamics } = this.context;
    const { to, increment, error } = attempt;
    const reached = dynamics.space.magnitude(to.state);
    kernel.when(and(valid, not(accepted)), () => {
      const stable = not(this.blewUp(step, attempt));
      const foreseen = this.atOnset(step, attempt).map((onset, i) => {
        const [gain, estimate] = [abs(increment[i]), error?.estimate[i - (error.first ?? 0)] ?? increment[i]];
        // An implicit step, which has a polynomial, cannot have blown up.
        const credible = attempt.polynomial ? TRUE : and(stable, le(abs(estimate), mul(ROUGHLY_RIGHT, gain)));
        return select(and(onset, credible), mul(ROUGHLY_RIGHT, gain), 0);
      });
      this.peaks.set(this.peaks.value.map((peak, i) => max(peak, foreseen[i])));
      this.faded?.set(
        this.faded.value.map((scale, i) => max(min(mul(RECOVERY, scale), this.peaks.value[i]), foreseen[i])),
      );
    });
    kernel.when(accepted, () => {
      this.peaks.set(this.peaks.value.map((peak, i) => max(peak, reached[i])));
      // A state that grows may still be short of a peak that was foreseen.
      const fading = (i: number): Expr => select(le(mul(to.rate[i], to.state[i]), 0), FADING, 1);
      this.faded?.set(this.faded.value.map((scale, i) => max(mul(fading(i), scale), reached[i])));
    });
    this.attempts.set(add(this.attempts.value, 1));
    this.rejections.set(select(accepted, 0, add(this.rejections.value, select(valid, 1, FAULT_WEIGHT))));
  }
}
