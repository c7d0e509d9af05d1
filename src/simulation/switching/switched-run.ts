// The part of a member's run that ends steps on switches and events, and starts afresh there.

import type { Evaluation, StageTime } from "../../dynamics/dynamics.js";
import type { MechanicalEvaluation } from "../../dynamics/mechanical/equations.js";
import { Mechanics } from "../../dynamics/mechanical/mechanics.js";
import type { Variable, VectorVariable } from "../../kernel/builder.js";
import { codeOf, faultUnless, firstFault } from "../../kernel/status.js";
import type { Expr } from "../../symbolic/expr.js";
import {
  add,
  and,
  asReal,
  constant,
  eq,
  FALSE,
  ge,
  gt,
  le,
  lt,
  max,
  mul,
  not,
  or,
  select,
  TRUE,
  ZERO,
} from "../../symbolic/expr.js";
import type { Substitution } from "../../symbolic/graph.js";
import type { Vector } from "../../symbolic/vector.js";
import type { Context } from "../context.js";
import type { Simulation } from "../simulation.js";
import type { Instant } from "../stepping/clock.js";
import { later, ticksBetween } from "../stepping/clock.js";
import type { Accepted } from "../stepping/integrator.js";
import type { LastStep } from "../stepping/last-step.js";
import type { Stepping } from "../stepping/stepping.js";
import { ChatterDetector } from "./chattering.js";
import { Events } from "./events.js";
import { Modes } from "./modes.js";
import { MOST_ROUNDS, Restraints } from "./restraints.js";
import { SwitchSearch } from "./search.js";
import type { TableWatch } from "./table-watch.js";

/** Passes at one instant, besides four for each switch and event. More mean that the modes go round in a circle. */
const MOST_PASSES = 16;
const PASSES_FOR_A_RESTRAINT = 24;

/** A step that is not smooth is taken again if less of it is used, and then goes this far past the switch. */
const [LEAST_USED, OVERSHOOT] = [0.8, 1.05];
/** Its estimate of the error can vanish by chance, so a smooth step first covers this share of the way to the switch. */
const APPROACH = 0.9;

/** Told of each state at a restart whose modes are settled. `first` holds for the run's very first. */
export type Observer = (point: Evaluation, stageTime: StageTime, first: Expr) => void;

export class SwitchedRun {
  readonly modes: Modes;
  readonly search: SwitchSearch | undefined;
  /** The switch that changed last, or after the switches the event that fired last. */
  readonly latest: Variable;
  /** 1 from when the search has cut the last step short until the restart there. */
  private readonly cut: Variable;
  /** If the last step is to be taken again, its new length in ticks; else 0. */
  private readonly retake: Variable;
  /** 1 once a smooth step has been asked to approach the next switch. */
  private readonly approached: Variable;
  /** The passes of the present restart. */
  private readonly passes: Variable;
  private readonly started: Variable;
  /** When the last restart was. */
  private readonly restarted: VectorVariable;
  private readonly events: Events;
  private readonly restraints: Restraints | undefined;
  private readonly chatter: ChatterDetector;
  private readonly mostPasses: number;

  constructor(
    private readonly context: Context,
    simulation: Simulation,
    readonly stepping: Stepping,
    private readonly last: LastStep,
    tables: TableWatch,
  ) {
    const { kernel, switching } = context;
    this.modes = new Modes(context);
    const named = switching.switches.length + simulation.events.length;
    const { dynamics } = context;
    this.restraints =
      switching.restraints.length > 0 && dynamics instanceof Mechanics
        ? new Restraints(context, dynamics, named)
        : undefined;
    const watched = [...this.modes.watched, ...(this.restraints?.watched ?? [])];
    this.search = watched.length > 0 ? new SwitchSearch(context, watched, last) : undefined;
    this.events = new Events(context, simulation, this.modes, tables);
    this.restarted = kernel.vector(2);
    this.chatter = new ChatterDetector(context);
    this.mostPasses =
      MOST_PASSES +
      4 * named +
      (this.restraints ? PASSES_FOR_A_RESTRAINT * (MOST_ROUNDS + switching.restraints.length) : 0);
    [this.latest, this.cut, this.retake, this.approached, this.passes, this.started] = [0, 1, 2, 3, 4, 5].map(
      () => kernel.variable(),
    );
  }

  get isCut(): Expr {
    return gt(this.cut.value, 0);
  }

  /** In ticks. No step is made shorter than this for the sake of a switch. */
  private get shortestStep(): Expr {
    const [ticks, fraction] = this.last.instant(this.last.limit.value);
    return mul(Math.max(1e-9, 8 * this.context.precision.epsilon), add(add(ticks, fraction), 1e-3));
  }

  begin(state: Vector): void {
    this.modes.begin(this.context.switching.problem, state);
    this.events.begin();
  }

  /** Whether something is about to happen at this time. A value that is read then is the one after it. */
  awaits(time: Instant): Expr {
    const atCut = le(
      ticksBetween(time, this.last.instant(this.last.limit.value)),
      this.context.clock.coincidence,
    );
    return or(this.events.precedes(time), and(this.isCut, atCut));
  }

  /** Begins on a step that has just been accepted. False if it needs no search. */
  enter(accepted: Accepted, sliding: boolean): Expr {
    if (!this.search) return FALSE;
    const suspect = this.search.enter(accepted, sliding);
    this.context.kernel.when(not(suspect), () => this.chatter.progress());
    return suspect;
  }

  /** One panel of the search. A crossing at the very end of the run is none. */
  searchPanel(endsRun: Expr): Expr {
    if (!this.search) return TRUE;
    const { found, done } = this.search.advance(this.chatter.lenient);
    const { kernel, switching } = this.context;
    const limit = this.last.limit.value;
    this.cut.set(asReal(and(found, not(and(endsRun, ge(limit, 1))))));
    kernel.when(and(done, not(found)), () => this.chatter.progress());
    // The stages of a step that is not smooth may all lie beyond the switch, and say nothing of what came before.
    const used = mul(limit, this.last.ticks.value);
    const isFar = and(this.isCut, le(this.approached.value, 0));
    const early = and(found, or(isFar, lt(limit, LEAST_USED)), gt(used, this.shortestStep));
    kernel.when(switching.smoothBeyond ? FALSE : early, () => {
      this.retake.set(mul(select(isFar, APPROACH, OVERSHOOT), used));
      this.approached.set(1);
      this.last.limit.set(0);
      for (const { leaving } of this.search?.watched ?? []) leaving.set(0);
    });
    return done;
  }

  /** One pass of a restart. It is done when no mode has to change and no event is due. */
  restartPass(observer: Observer): { readonly done: Expr; readonly fault: Expr } {
    const { kernel, clock, segments, dynamics } = this.context;
    const { stepping, modes, events, restraints } = this;
    const [fault, done] = [kernel.variable(0), kernel.variable(0)];
    kernel.when(le(this.passes.value, 0), () => fault.set(this.leaveStep()));

    const now = stepping.now.value;
    segments.enter(now, events.stops);
    const present = (): StageTime => segments.stageTime(clock.elapsed(now));
    const struck = restraints?.applyImpulses(stepping.state.value, present(), (state) =>
      stepping.moveTo(now, state),
    );
    fault.set(firstFault(fault.value, struck ?? ZERO));
    const stageTime = present();
    const moved = stepping.projects ? dynamics.afterJump?.(stepping.state.value, stageTime) : undefined;
    const point = dynamics.consistent(moved?.state ?? stepping.state.value, stageTime);
    const failure = firstFault(moved?.fault ?? ZERO, point.fault);
    const changed = kernel.variable(asReal(modes.followArguments(() => dynamics.observe(point, present()))));
    restraints?.disturb(gt(changed.value, 0));

    kernel.when(le(changed.value, 0), () => changed.set(asReal(events.release(point, stageTime))));
    const adjust = (move: (at: Substitution) => Expr): void =>
      kernel.when(le(changed.value, 0), () => {
        const index = move(dynamics.observe(point, stageTime));
        changed.set(asReal(ge(index, 0)));
        this.latest.set(select(ge(index, 0), index, this.latest.value));
      });
    if (restraints) {
      adjust((at) => restraints.adjust(point as MechanicalEvaluation, at));
      kernel.when(le(changed.value, 0), () => changed.set(asReal(restraints.nextRound())));
    }
    adjust((at) => modes.adjustSliding(at));
    this.passes.set(add(this.passes.value, 1));

    kernel.when(and(le(changed.value, 0), le(fault.value, 0)), () => {
      const starting = le(this.started.value, 0);
      restraints?.settle(dynamics.observe(point, stageTime));
      stepping.restart(point, stageTime);
      observer(point, stageTime, starting);
      const firing = events.fire(point, stageTime, now, starting);
      const fired = ge(firing.index, 0);
      kernel.when(fired, () => {
        stepping.moveTo(now, firing.state);
        restraints?.afterEvent();
        events.rebaseInvariants(firing.state, present());
        kernel.when(firing.byClock, () => this.chatter.progress());
        this.latest.set(add(modes.switches.length, firing.index));
      });
      this.started.set(1);
      this.passes.set(select(firing.byClock, 1, this.passes.value));
      fault.set(firstFault(failure, firing.fault));
      done.set(asReal(and(not(fired), or(gt(ticksBetween(now, segments.stop), 0), segments.isLast))));
    });
    const [finished, circling] = [gt(done.value, 0), gt(this.passes.value, this.mostPasses)];
    this.passes.set(select(finished, 0, this.passes.value));
    return {
      done: finished,
      fault: firstFault(
        fault.value,
        select(circling, firstFault(failure, constant(codeOf("chattering"))), 0),
      ),
    };
  }

  /** Goes back to where the last step was cut, if it was, and flips what crossed there. Gives a fault. */
  private leaveStep(): Expr {
    const { kernel, clock, segments, dynamics } = this.context;
    const { stepping, last, search } = this;
    kernel.when(le(this.retake.value, 0), () => stepping.doubtNextEstimate());
    if (!search) {
      last.clear(stepping.now.value);
      return ZERO;
    }
    const limit = last.limit.value;
    kernel.when(lt(limit, 1), () => {
      const used = mul(limit, last.ticks.value);
      stepping.moveTo(later(last.from.value, used), last.stateOnConstraints(limit, stepping.projects));
      // A held branch may behave badly far beyond its switch, so the next step reaches less far past the next one.
      const enough = select(gt(limit, 1e-6), max(mul(4, used), mul(0.5, last.ticks.value)), last.ticks.value);
      stepping.limitNextStep(
        select(gt(this.retake.value, 0), this.retake.value, max(enough, this.shortestStep)),
      );
    });
    const now = stepping.now.value;
    const stageTime = segments.stageTime(clock.elapsed(now));
    const point = dynamics.consistent(stepping.state.value, stageTime);
    const at = dynamics.observe(point, stageTime);
    this.modes.cross(at);
    // What interpolation has left in the velocities must not be taken for an impact.
    if (this.restraints?.areConstrained) stepping.moveTo(now, point.state);
    if (this.restraints) {
      const [ticks, lapse] = [last.ticks.value, ticksBetween(this.restarted.value, now)];
      this.restraints.cross(at, mul(ticks, clock.tick), mul(lapse, clock.tick));
      this.restarted.set(now);
      // What interpolation makes of a coordinate that is just leaving its stop shrinks faster than its motion does.
      kernel.when(and(this.isCut, this.restraints.isStalled), () =>
        stepping.limitNextStep(max(mul(0.25, ticks), this.shortestStep)),
      );
    }

    const piledUp = kernel.variable(0);
    kernel.when(and(this.isCut, le(this.retake.value, 0)), () => {
      const first = search.first.value;
      const free = this.modes.switches.map(({ kind, timed }, k) =>
        kind === "sign" && !timed ? eq(first, k) : FALSE,
      );
      piledUp.set(asReal(this.chatter.count(now, gt(search.stalled.value, 0), or(...free))));
      this.latest.set(first);
      this.approached.set(0);
    });
    this.cut.set(0);
    this.retake.set(0);
    last.clear(now);
    return faultUnless(le(piledUp.value, 0), "chattering");
  }
}
