// Decides, wherever the solution starts afresh, which stops and dry frictions hold their coordinates. First impulses settle the
// velocities. Then forces settle what is held, by Murty's least-index method, with one move in each pass of the restart.

import type { StageTime } from "../../dynamics/dynamics.js";
import type { MechanicalEvaluation } from "../../dynamics/mechanical/equations.js";
import { impact } from "../../dynamics/mechanical/impact.js";
import type { Mechanics } from "../../dynamics/mechanical/mechanics.js";
import type { Variable } from "../../kernel/builder.js";
import { faultUnless, firstFault } from "../../kernel/status.js";
import { isPinned } from "../../problem/restraint.js";
import type { Expr, Operand } from "../../symbolic/expr.js";
import {
  abs,
  add,
  and,
  asReal,
  constant,
  div,
  eq,
  FALSE,
  ge,
  gt,
  isZero,
  le,
  lt,
  max,
  min,
  mul,
  neg,
  not,
  or,
  select,
  sign,
  square,
  sub,
  TRUE,
  ZERO,
} from "../../symbolic/expr.js";
import type { Substitution } from "../../symbolic/graph.js";
import { times } from "../../symbolic/linalg/sparse.js";
import type { Vector } from "../../symbolic/vector.js";
import type { Context } from "../context.js";
import { SLACK_MARGIN } from "./modes.js";
import { ROUNDINGS, restraintScales } from "./restraint-scales.js";
import type { RestraintState } from "./restraint-state.js";
import {
  ARRIVED,
  AT_REST,
  effortUnit,
  hasFriction,
  isHeld,
  MOVING,
  RELEASED,
  watchedOf,
} from "./restraint-state.js";
import type { Watched } from "./watched.js";

/** The tolerance that rebounds are judged by under a fixed step. */
const FIXED_STEP_TOLERANCE = 1e-10;
/** A rebound slower than this times √rtol of the fastest impact has a hundredth of the tolerance left of that energy. */
const SLOW_REBOUND = 0.1;
/** A restart has got nowhere if it comes within this share of the longest step after the last. */
const NO_TIME = 1e-7;
/** What counts as rounding then grows by this factor, up to the tolerance, or that share of the scales under a fixed step. */
const [MORE_LENIENT, LENIENT_WITH_FIXED_STEP] = [16, 1e-6];
/** Impacts that set each other off so often would go on for ever, and end with nothing left to bounce. */
export const MOST_ROUNDS = 64;

export class Restraints {
  readonly watched: readonly Watched[];
  private readonly all: readonly RestraintState[];
  /** 1 if the velocities may have changed since impulses were last looked for. */
  private readonly disturbed: Variable;
  /** Multiplies the estimates of rounding, so that choices which rounding decides cannot go round in a circle. */
  private readonly leniency: Variable;
  private readonly longestStep: Variable;
  private readonly stalled: Variable;
  private readonly rounds: Variable;
  private readonly tolerance: Expr;
  private readonly mostLenient: Expr;

  constructor(
    private readonly context: Context,
    private readonly mechanics: Mechanics,
    firstId: number,
  ) {
    const { kernel, kernelInputs, switching, precision } = context;
    const scalesOf = restraintScales(mechanics, precision);
    this.all = switching.restraints.map((own, k) => {
      const [condition, hitting, leaving, stopSlack, slack, fastestImpact] = kernel.vector(6).components;
      return {
        ...own,
        ...scalesOf(own),
        id: firstId + k,
        condition,
        hitting,
        leaving,
        stopSlack,
        slack,
        fastestImpact,
      };
    });
    this.watched = this.all.flatMap((own) => watchedOf(context, own));
    [this.disturbed, this.leniency, this.longestStep, this.stalled, this.rounds] =
      kernel.vector(5).components;
    this.mostLenient = kernelInputs.uniform(({ rtol }) =>
      Math.max((rtol || LENIENT_WITH_FIXED_STEP) / (ROUNDINGS * precision.epsilon), MORE_LENIENT),
    );
    this.tolerance = kernelInputs.uniform(({ rtol }) => rtol || FIXED_STEP_TOLERANCE);
  }

  /** Whether velocities between the ends of a step can be off the constraints. */
  get areConstrained(): boolean {
    return (this.mechanics.problem.firstOptionalRow ?? 0) > 0;
  }

  private modesOf(own: RestraintState): Record<"held" | "direction" | "contact", Variable> {
    const { discrete } = this.context;
    return {
      held: discrete.variable(own.held),
      direction: discrete.variable(own.direction),
      contact: discrete.variable(own.contact),
    };
  }

  disturb(condition: Expr = TRUE): void {
    this.disturbed.set(select(condition, 1, this.disturbed.value));
  }

  /** Nothing is known to be at rest any more. */
  afterEvent(): void {
    for (const { condition } of this.all) condition.set(MOVING);
    this.disturb();
  }

  /** Whether the present restart comes at once after the last. */
  get isStalled(): Expr {
    return gt(this.stalled.value, 0);
  }

  /** Takes up what the search found in a step of length h. `at` is where that step was cut, `lapse` after the last restart. */
  cross(at: Substitution, h: Expr, lapse: Expr): void {
    this.longestStep.set(max(this.longestStep.value, h));
    const stalled = lt(
      lapse,
      mul(Math.max(NO_TIME, 8 * this.context.precision.epsilon), this.longestStep.value),
    );
    this.stalled.set(asReal(stalled));
    this.leniency.set(select(stalled, min(mul(MORE_LENIENT, this.leniency.value), this.mostLenient), 1));
    this.disturb();
    for (const own of this.all) {
      const { held, direction, contact } = this.modesOf(own);
      const [wasHeld, leaving, hitting] = [
        isHeld(this.context, own),
        own.leaving.value,
        own.limits ? own.hitting.value : ZERO,
      ];
      const [left, hit] = [gt(abs(leaving), 0), gt(abs(hitting), 0)];
      direction.set(select(left, select(wasHeld, neg(leaving), leaving), direction.value));
      own.condition.set(
        select(wasHeld, select(left, RELEASED, AT_REST), select(or(left, hit), ARRIVED, MOVING)),
      );
      own.slack.set(select(wasHeld, 0, own.slack.value));
      held.set(select(left, 0, held.value));
      own.leaving.set(0);
      if (!own.limits) continue;
      // It is on its stop, however closely the impact was located and however far it has drifted there.
      contact.set(select(hit, hitting, select(wasHeld, contact.value, 0)));
      const beyond = max(this.depth(own, at, -1), this.depth(own, at, 1));
      const distance = select(eq(contact.value, 0), beyond, abs(this.depth(own, at, contact.value)));
      own.stopSlack.set(max(mul(SLACK_MARGIN, distance), 0));
      own.hitting.set(0);
    }
  }

  /** How far it lies beyond the stop on one side. */
  private depth({ position, limits }: RestraintState, at: Substitution, side: Operand): Expr {
    if (!limits) return ZERO;
    return select(gt(side, 0), sub(at(position), limits.high), sub(limits.low, at(position)));
  }

  /** Once forces have settled what is held: begins the next round of impulses, if one is due. */
  nextRound(): Expr {
    const isDue = gt(this.rounds.value, 0);
    this.disturb(isDue);
    return isDue;
  }

  /**
   * One round of the impulses that are due. It tells `moveTo` of the new state, and gives a fault. A stop that is touched but
   * not approached has its turn in a later round, as it would after a tiny gap or in the last of its bounces, so that the result does
   * not hang on where those are cut off. Only one that holds and has no restitution is a rigid support.
   */
  applyImpulses(state: Vector, stageTime: StageTime, moveTo: (state: Vector) => void): Expr {
    const { context, mechanics } = this;
    const { kernel, precision } = context;
    const fault = kernel.variable(0);
    kernel.when(gt(this.disturbed.value, 0), () => {
      const at = mechanics.at(state, stageTime);
      const misplaced = this.all.map((own) => this.findContact(own, at));
      const contacts = this.all.map((own) => (own.limits ? this.modesOf(own).contact.value : ZERO));
      const noises = this.all.map((own) => add(mul(this.leniency.value, at(own.rateNoise)), precision.tiny));
      const approaches = (now: Substitution): Vector =>
        this.all.map(({ rate }, k) => mul(contacts[k], now(rate)));
      const approaching = (now: Substitution): Vector =>
        approaches(now).map((speed, k) => (isZero(speed) ? FALSE : gt(speed, noises[k])));
      const isSpent = approaches(at).map((speed, k) =>
        le(speed, mul(this.tolerance, this.all[k].fastestImpact.value)),
      );
      const bounces = this.all.map(({ limits }, k) =>
        gt(mul(abs(contacts[k]), limits?.restitution ?? ZERO), 0),
      );
      const isPlastic = or(not(or(...bounces)), and(...isSpent), ge(this.rounds.value, MOST_ROUNDS));
      const due = approaching(at);
      const stops = this.all.map((own, k) => ({
        ...own,
        contact: select(or(isPlastic, due[k], and(isHeld(context, own), not(bounces[k]))), contacts[k], 0),
        restitution: select(isPlastic, 0, own.limits?.restitution ?? ZERO),
        rateNoise: noises[k],
        impulseNoise: mul(noises[k], at(own.inertia)),
      }));

      const after = kernel.vector(mechanics.velocities(state));
      kernel.when(this.areConstrained ? TRUE : or(...due), () => {
        const struck = impact(kernel, mechanics, state, stageTime, stops);
        after.set(mechanics.velocities(struck.state));
        fault.set(struck.fault);
      });
      const moved = mechanics.layout.with(state, { v: after.value });
      const then = mechanics.at(moved, stageTime);
      for (const [k, own] of this.all.entries()) this.findRest(own, at(own.rate), then(own.rate), noises[k]);
      const goesOn = and(not(isPlastic), or(...approaching(then)));
      this.disturbed.set(0);
      this.rounds.set(select(goesOn, add(this.rounds.value, 1), 0));
      fault.set(firstFault(fault.value, faultUnless(not(or(...misplaced)), "singular")));
      moveTo(moved);
    });
    return fault.value;
  }

  /** True if an event has put it well beyond a stop. */
  private findContact(own: RestraintState, at: Substitution): Expr {
    if (!own.limits) return FALSE;
    const { contact } = this.modesOf(own);
    const reach = add(own.stopSlack.value, mul(this.leniency.value, at(own.positionNoise)));
    const [below, above] = [-1, 1].map((side) => this.depth(own, at, side));
    const [onLower, onUpper] = [below, above].map((depth) => ge(depth, neg(reach)));
    contact.set(select(and(onUpper, or(not(onLower), gt(at(own.rate), 0))), 1, select(onLower, -1, 0)));
    const allowed = mul(Math.sqrt(this.context.precision.epsilon), own.limits.scale);
    return gt(max(below, above), add(mul(4, reach), allowed));
  }

  private findRest(own: RestraintState, before: Expr, after: Expr, noise: Expr): void {
    const { held, direction, contact } = this.modesOf(own);
    const [condition, wasHeld] = [own.condition.value, isHeld(this.context, own)];
    const touches = own.limits ? gt(abs(contact.value), 0) : FALSE;
    // One that arrives at a stop is not at rest before the impact.
    const wasAtRest = and(gt(condition, MOVING), not(and(touches, eq(condition, ARRIVED))));
    const undisturbed = and(wasAtRest, le(abs(sub(after, before)), noise));
    const atRest = or(undisturbed, le(abs(after), add(noise, select(wasHeld, 0, own.slack.value))));
    own.condition.set(select(atRest, max(condition, AT_REST), MOVING));
    direction.set(select(atRest, direction.value, sign(after)));
    held.set(select(and(atRest, or(hasFriction(this.context, own), touches)), held.value, 0));
    if (own.limits)
      own.fastestImpact.set(max(own.fastestImpact.value, select(touches, max(abs(before), abs(after)), 0)));
  }

  /**
   * Bounces that die away never end. One is left out once its energy and its height are within the tolerance, or its
   * height is lost in rounding.
   */
  private isLastRebound(own: RestraintState, at: Substitution, pressing: Expr): Expr {
    if (!own.limits) return FALSE;
    const energy = mul(0.5, square(at(own.rate)));
    const isLowerThan = (height: Expr): Expr => le(energy, mul(pressing, height));
    const isSlow = le(
      energy,
      mul(mul(SLOW_REBOUND ** 2 / 2, this.tolerance), square(own.fastestImpact.value)),
    );
    return or(
      and(isSlow, isLowerThan(mul(this.tolerance, own.limits.scale))),
      isLowerThan(mul(4, at(own.positionNoise))),
    );
  }

  /** The first restraint that is in the wrong state changes. Gives its id, or −1 if all are right. */
  adjust(point: MechanicalEvaluation, at: Substitution): Expr {
    const { context, mechanics } = this;
    const leniency = this.leniency.value;
    let [changed, released] = [constant(-1), FALSE];
    for (const [k, own] of this.all.entries()) {
      const modes = this.modesOf(own);
      const [condition, holds, direction] = [
        own.condition.value,
        isHeld(context, own),
        modes.direction.value,
      ];
      const contact = own.limits ? modes.contact.value : ZERO;
      const [effort, friction, inertia] = [own.effort, own.friction, own.inertia].map(at);
      const effortNoise = mul(leniency, at(own.effortNoise));
      const acceleration = at(add(times([own.gradient], mechanics.problem.accelerations)[0], own.curvature));
      const isClear = gt(mul(inertia, abs(acceleration)), effortNoise);

      // A row that follows from the others holds nothing: other restraints do, or else a drive moves it.
      const needless = and(holds, not(point.factors.counted?.[k] ?? TRUE));
      const exceeds = and(
        holds,
        gt(abs(effort), add(friction, effortNoise)),
        ge(mul(contact, effort), 0),
        not(isPinned(own)),
      );
      const lets = and(lt(changed, 0), or(needless, exceeds));

      const pressing = mul(contact, acceleration);
      const [rubs, pressed] = [hasFriction(context, own), and(isClear, or(isPinned(own), gt(pressing, 0)))];
      const turnsBack = and(rubs, isClear, le(mul(direction, acceleration), 0));
      const resting = and(not(holds), gt(condition, MOVING), lt(condition, RELEASED));
      // Friction holds only what it turns back. At a dead point of a linkage, holding would stop everything.
      const wanted = or(
        and(resting, or(turnsBack, pressed)),
        and(eq(condition, ARRIVED), not(isClear), or(rubs, gt(abs(contact), 0))),
        and(eq(condition, MOVING), pressed, this.isLastRebound(own, at, pressing)),
      );
      const takes = and(lt(changed, 0), not(holds), wanted);

      const driven = and(needless, isClear);
      const heading = select(driven, sign(acceleration), direction);
      modes.direction.set(select(and(lets, not(needless)), neg(sign(effort)), heading));
      modes.held.set(select(takes, 1, select(lets, 0, modes.held.value)));
      own.condition.set(select(and(lets, driven), RELEASED, select(or(takes, lets), AT_REST, condition)));
      changed = select(or(lets, takes), own.id, changed);
      released = or(released, lets);
    }
    this.leniency.set(mul(leniency, select(released, 1 + 1 / this.all.length, 1)));
    return changed;
  }

  /** Once nothing changes any more: what the next steps may pass over as rounding. */
  settle(at: Substitution): void {
    const { context } = this;
    const leniency = this.leniency.value;
    for (const own of this.all) {
      const { direction, contact } = this.modesOf(own);
      const [rate, effortNoise] = [at(own.rate), at(own.effortNoise)];
      const wrongWay = select(eq(direction.value, 0), abs(rate), max(neg(mul(direction.value, rate)), 0));
      const gained = mul(this.longestStep.value, div(effortNoise, at(own.inertia)));
      const ofRate = add(mul(SLACK_MARGIN, wrongWay), mul(leniency, add(at(own.rateNoise), gained)));
      const ofEffort = div(mul(leniency, effortNoise), at(effortUnit(context, own)));
      own.slack.set(add(select(isHeld(context, own), ofEffort, ofRate), context.precision.tiny));
      if (!own.limits) continue;
      const distance = select(eq(contact.value, 0), 0, abs(this.depth(own, at, contact.value)));
      own.stopSlack.set(add(mul(SLACK_MARGIN, distance), mul(leniency, at(own.positionNoise))));
    }
  }
}
