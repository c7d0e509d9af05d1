// Values at given times: the rows of `record`, and outputs with `at`.

import type { Dynamics, Evaluation, StageTime } from "../../dynamics/dynamics.js";
import type { Variable } from "../../kernel/builder.js";
import { absent, type Precision } from "../../kernel/precision.js";
import { domainOf } from "../../symbolic/domain.js";
import {
  add,
  and,
  asReal,
  clamp,
  div,
  type Expr,
  FALSE,
  finite,
  ge,
  gt,
  le,
  lt,
  min,
  not,
  ONE,
  or,
  select,
  TRUE,
  ZERO,
} from "../../symbolic/expr.js";
import { dependsOn } from "../../symbolic/graph.js";
import { choose, type Vector } from "../../symbolic/vector.js";
import type { Context } from "../context.js";
import type { DirectOutput, Recording, Simulation } from "../simulation.js";
import { type Cursor, type Instant, ticksBetween } from "../stepping/clock.js";
import type { Integrator } from "../stepping/integrator.js";
import type { LastStep } from "../stepping/last-step.js";
import { recordTimesOf } from "../stepping/ticks.js";
import type { TableWatch } from "../switching/table-watch.js";
import { RECORDED } from "../switching/table-watch.js";

/** Reads expressions at one point. One that has no value there gives `absent`. */
export function reader(
  dynamics: Dynamics,
  point: Evaluation,
  stageTime: StageTime,
  precision: Precision,
): (expression: Expr) => Expr {
  const at = dynamics.observe(point, stageTime);
  return (expression) => {
    const solvable = dependsOn([expression], dynamics.solved) ? le(point.fault, 0) : TRUE;
    const value = at(asReal(expression));
    return select(and(solvable, at(domainOf([expression])), finite(value)), value, absent(precision));
  };
}

interface Request {
  /** The name of the output, or RECORDED. */
  readonly name: string;
  readonly time: Instant;
  readonly open: Expr;
  take(read: (expression: Expr) => Expr): void;
}

export class Snapshots {
  /** Each is −absent until its time comes. */
  readonly values = new Map<DirectOutput, Variable>();
  readonly cursor: Cursor | undefined;
  private readonly times = new Map<DirectOutput, Instant>();
  private readonly rows: Expr = ZERO;
  private readonly recording: Recording | undefined;

  constructor(
    private readonly context: Context,
    { outputs, recording, schedule }: Simulation,
    private readonly step: LastStep,
    private readonly stepping: Integrator,
    /** Whether a time must wait for an event that is about to fire. */
    private readonly awaitsEvent: (time: Instant) => Expr,
    private readonly tables: TableWatch,
  ) {
    const { kernel, clock, kernelInputs } = context;
    for (const output of outputs) {
      if (output.form !== "at") continue;
      this.values.set(output, kernel.variable());
      this.times.set(output, clock.instant(output.time));
    }
    this.recording = recording;
    if (!recording) return;
    this.cursor = clock.cursor(kernel, recording.times);
    this.rows = kernelInputs.input(() => ({
      kind: "records",
      end: kernelInputs.formula(schedule.end),
      start: schedule.start,
      recording: recordTimesOf(recording),
    }));
  }

  get needed(): boolean {
    return this.values.size > 0 || this.cursor !== undefined;
  }

  begin(): void {
    this.cursor?.moveTo(ZERO);
    for (const value of this.values.values()) value.set(-absent(this.context.precision));
  }

  /** Whether anything is left to take from the last step. */
  get due(): Expr {
    return or(...this.requests().map((request) => this.locate(request).due));
  }

  /** Takes the earliest thing that is due, with all others at the same time. */
  advance(): void {
    const { kernel, dynamics, clock, precision } = this.context;
    const requests = this.requests().map((request) => ({ request, ...this.locate(request) }));
    const theta = requests.reduce((first, { due, place }) => min(first, select(due, place, 1)), ONE);
    const state = this.stateAt(theta);
    // A value at a given time is what the model says there, so comparisons see that very time.
    const time = clock.elapsed(
      requests.reduce(
        (found, { request, due, place }) => choose(and(due, le(place, theta)), request.time, found),
        this.stepping.now.value,
      ),
    );
    const stageTime = this.context.discrete.exactlyAt(time);
    const point = this.stepping.projects
      ? dynamics.consistent(state, stageTime)
      : dynamics.evaluate(state, stageTime);
    const read = reader(dynamics, point, stageTime, precision);
    const expressions = [
      ...(this.recording?.values ?? []),
      ...[...this.values.keys()].map(({ expression }) => expression),
    ];
    const found = kernel.pinned(expressions.map(read));
    for (const { request, due, place } of requests) {
      kernel.when(and(due, le(place, theta)), () => {
        request.take((expression) => found[expressions.indexOf(expression)]);
        this.tables.check(request.name, dynamics.observe(point, stageTime));
      });
    }
  }

  /** The state at a place in the last step, on the constraints if the method keeps it there. */
  stateAt(theta: Expr): Vector {
    const { kernel } = this.context;
    const state = kernel.vector(this.stepping.state.value);
    kernel.when(lt(theta, 1), () => state.set(this.step.stateOnConstraints(theta, this.stepping.projects)));
    return state.value;
  }

  private locate({ time, open }: Request): { due: Expr; place: Expr } {
    const { step } = this;
    const lag = ticksBetween(time, this.stepping.now.value);
    const inside = and(gt(lag, 0), gt(step.ticks.value, 0));
    const place = select(inside, clamp(div(ticksBetween(step.from.value, time), step.ticks.value), 0, 1), 1);
    return { due: and(open, ge(lag, 0), le(place, step.limit.value), not(this.awaitsEvent(time))), place };
  }

  private requests(): Request[] {
    const { kernel, segments, precision } = this.context;
    const { end } = segments;
    const { cursor, recording } = this;
    const requests = [...this.values].map(([output, value]): Request => {
      const time = this.times.get(output) as Instant;
      return {
        name: output.name,
        time,
        open: and(le(value.value, -precision.huge), ge(time[0], 0)),
        take: (read) => value.set(read(output.expression)),
      };
    });
    if (!cursor || !recording) return requests;
    const isLast = ge(add(cursor.position, 1), this.rows);
    const atEnd = or(recording.toEnd ? isLast : FALSE, lt(ticksBetween(cursor.next, end), 0));
    const take: Request["take"] = (read) => {
      kernel.record(cursor.position, recording.values.map(read));
      cursor.moveTo(add(cursor.position, 1));
    };
    return [
      ...requests,
      { name: RECORDED, time: choose(atEnd, end, cursor.next), open: lt(cursor.position, this.rows), take },
    ];
  }
}
