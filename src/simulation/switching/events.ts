// Fires a model's events: one in each pass, in the order written, each on the state that the last one left.

import type { Evaluation, Projected, StageTime } from "../../dynamics/dynamics.js";
import { bind, withDiscrete, withValues } from "../../dynamics/dynamics.js";
import type { Variable } from "../../kernel/builder.js";
import { faultUnless, firstFault } from "../../kernel/status.js";
import type { ModelEvent } from "../../problem/event.js";
import { formOf } from "../../problem/problem.js";
import type { Expr } from "../../symbolic/expr.js";
import {
  abs,
  add,
  and,
  asReal,
  constant,
  eq,
  FALSE,
  finite,
  gt,
  le,
  lt,
  mul,
  neg,
  not,
  ONE,
  or,
  select,
  ZERO,
} from "../../symbolic/expr.js";
import { dependsOn, paired, substitution } from "../../symbolic/graph.js";
import type { Vector } from "../../symbolic/vector.js";
import { choose } from "../../symbolic/vector.js";
import type { Context } from "../context.js";
import { reader } from "../outputs/snapshots.js";
import type { Simulation } from "../simulation.js";
import type { Instant } from "../stepping/clock.js";
import { ticksBetween } from "../stepping/clock.js";
import { NEVER } from "../stepping/ticks.js";
import type { Modes } from "./modes.js";
import { Tangential } from "./step-bounds.js";
import type { TableWatch } from "./table-watch.js";
import type { Timer } from "./timers.js";
import { timersFor } from "./timers.js";

interface Armed extends ModelEvent {
  readonly timers: readonly Timer[];
  /** Its condition, in the modes of its switches; false for an event by the clock. */
  readonly condition: Expr;
  /** Each is 1 or 0: the condition as it was last seen, whether it has turned true since, and whether it has just fired. */
  readonly held: Variable;
  readonly pending: Variable;
  readonly fresh: Variable;
}

export interface Firing {
  /** The index of the event that fired, or −1. */
  readonly index: Expr;
  readonly byClock: Expr;
  readonly state: Vector;
  readonly fault: Expr;
}

export class Events {
  private readonly events: readonly Armed[];
  private readonly tangential: Tangential;

  constructor(
    private readonly context: Context,
    { events, schedule }: Simulation,
    private readonly modes: Modes,
    private readonly tables: TableWatch,
  ) {
    const { kernel, switching, dynamics } = context;
    this.tangential = new Tangential(switching.problem, dynamics.space);
    this.events = events.map((event) => {
      const [held, pending, fresh] = [0, 1, 2].map(() => kernel.variable());
      const { trigger } = event;
      const condition = trigger.kind === "when" ? switching.condition(trigger.condition) : FALSE;
      return {
        ...event,
        timers: timersFor(context, trigger, schedule.start),
        condition,
        held,
        pending,
        fresh,
      };
    });
  }

  private get timers(): Timer[] {
    return this.events.flatMap(({ timers }) => timers);
  }

  begin(): void {
    for (const timer of this.timers) timer.begin();
  }

  /** The next time of each timer, or never. */
  get stops(): Instant[] {
    return this.timers.map((timer) => choose(this.willFire(timer), timer.next, [constant(NEVER), ZERO]));
  }

  /** Whether an event by the clock is still to fire at or before this time. */
  precedes(time: Instant): Expr {
    return or(...this.timers.map((timer) => this.isDue(timer, time)));
  }

  /**
   * An event that acts on its own condition, as a bounce does, leaves the state on that condition's surface.
   * Unless it goes on into the condition, the condition is false again. Otherwise a bounce too small to
   * leave the floor would be the last, and the ball would fall through. True if a mode has changed.
   */
  release(point: Evaluation, stageTime: StageTime): Expr {
    const { dynamics, discrete, switching } = this.context;
    const at = dynamics.observe(point, stageTime);
    const along = this.tangential.at(point.state, point.rate, ONE, stageTime);
    const { state } = switching.problem;
    const unknown = dynamics.solved.filter((name) => !state.includes(name));
    const changes = this.events.flatMap(({ condition, targets, fresh }) => {
      const fired = and(gt(fresh.value, 0), at(condition));
      fresh.set(0);
      const own = this.modes.switches.filter(
        ({ kind, mode, argument }) =>
          kind === "sign" &&
          dependsOn([condition], [mode]) &&
          !dependsOn([argument], unknown) &&
          formOf(switching.problem).moves(switching.problem, targets, argument),
      );
      return own.map((held) => {
        const mode = discrete.variable(held.mode);
        const { value, slope } = along(held.argument);
        const turns = and(
          fired,
          this.modes.isOnSurface(held, at),
          not(this.modes.isSliding(held)),
          gt(abs(mode.value), 0),
          le(mul(mode.value, slope), 0),
        );
        const falseAtZero = not(at(substitution([[held.mode, ZERO]])(condition)));
        mode.set(select(turns, select(and(eq(value, 0), falseAtZero), 0, neg(mode.value)), mode.value));
        this.modes.widenSlack(held, at, turns);
        return turns;
      });
    });
    return or(...changes);
  }

  /** Fires the first event that is due. A condition that holds when `starting` has not turned true. */
  fire(point: Evaluation, stageTime: StageTime, now: Instant, starting: Expr): Firing {
    const { kernel, dynamics, discrete } = this.context;
    const at = dynamics.observe(point, stageTime);
    const [state, fault] = [kernel.vector(point.state), kernel.variable(0)];
    let [index, byClock] = [constant(-1), FALSE];
    for (const [k, event] of this.events.entries()) {
      const holds = at(event.condition);
      const pending = or(gt(event.pending.value, 0), and(holds, le(event.held.value, 0), not(starting)));
      const due = event.timers.map((timer) => this.isDue(timer, now));
      const fires = and(lt(index, 0), event.trigger.kind === "when" ? pending : or(...due));
      event.held.set(asReal(holds));
      event.pending.set(asReal(and(pending, not(fires))));
      kernel.when(fires, () => {
        const reset = this.reset(event, point, stageTime);
        state.set(reset.state);
        fault.set(reset.fault);
        event.fresh.set(1);
        this.tables.check(`_event ${event.name}`, at);
        discrete.variable(event.count).set(add(at(event.count), 1));
        for (const [i, timer] of event.timers.entries())
          kernel.when(and(due[i], not(or(...due.slice(0, i)))), () => timer.advance());
      });
      index = select(fires, k, index);
      byClock = or(byClock, and(fires, or(...due)));
    }
    return { index, byClock, state: state.value, fault: fault.value };
  }

  /** After an event, each invariant keeps the value that it has then. */
  rebaseInvariants(state: Vector, stageTime: StageTime): void {
    const { switching, discrete } = this.context;
    const at = bind(paired(switching.problem.state, state), switching.problem.time, stageTime);
    for (const { residual, offset } of switching.invariantOffsets)
      discrete.variable(offset).set(at(add(offset, residual)));
  }

  private reset(
    { targets, values }: ModelEvent,
    point: Evaluation,
    stageTime: StageTime,
  ): Omit<Projected, "correction"> {
    const { dynamics, switching, precision } = this.context;
    const found = values.map(switching.value).map(reader(dynamics, point, stageTime, precision));
    const { state, fault } = dynamics.reset?.(
      point.state,
      targets.map(switching.value),
      found,
      // Neither friction nor a stop resists what an event does.
      withDiscrete(
        stageTime,
        switching.restraints.map(({ held }) => [held, ZERO]),
      ),
    ) ?? {
      state: withValues(switching.problem.state, point.state, targets, found),
      fault: ZERO,
    };
    return { state, fault: firstFault(faultUnless(and(...found.map(finite)), "diverged"), fault) };
  }

  /** An event at the end of the run does not fire. */
  private willFire({ armed, next }: Timer): Expr {
    const { segments, clock } = this.context;
    return and(armed, gt(ticksBetween(next, segments.end), clock.coincidence));
  }

  private isDue(timer: Timer, time: Instant): Expr {
    return and(this.willFire(timer), le(ticksBetween(time, timer.next), this.context.clock.coincidence));
  }
}
