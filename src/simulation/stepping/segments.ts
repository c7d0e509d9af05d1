import type { StageTime } from "../../dynamics/dynamics.js";
import type { Builder, Variable, VectorVariable } from "../../kernel/builder.js";
import type { Precision } from "../../kernel/precision.js";
import { equationsOf } from "../../problem/problem.js";
import type { Switching } from "../../switching/switching.js";
import {
  add,
  and,
  clamp,
  type Expr,
  gt,
  isConstant,
  le,
  min,
  mul,
  select,
  sub,
  TRUE,
  ZERO,
} from "../../symbolic/expr.js";
import { dependsOn, nodesOf } from "../../symbolic/graph.js";
import { choose, type Vector } from "../../symbolic/vector.js";
import type { Simulation } from "../simulation.js";
import { expressionsIn } from "../simulation.js";
import type { DiscreteState } from "../switching/discrete-state.js";
import { type Clock, type Cursor, type Instant, ticksBetween } from "./clock.js";

/** The parts of a run between its breakpoints. No step crosses from one into the next. */
export class Segments {
  readonly end: Instant;
  /** Whether anything ends a segment before the run ends. */
  readonly several: boolean;
  private readonly shared: Cursor | undefined;
  private readonly own: readonly Instant[];
  private readonly from: Variable;
  private readonly until: VectorVariable;
  private readonly comparesTime: boolean;
  private readonly locates: boolean;
  private readonly start: number;

  constructor(
    private readonly kernel: Builder,
    private readonly clock: Clock,
    { schedule, problem, outputs, events }: Simulation,
    private readonly precision: Precision,
    private readonly discrete: DiscreteState,
    { switches, restraints, breakpoints: found }: Switching,
  ) {
    const { start, end } = schedule;
    const breakpoints = [...schedule.breakpoints, ...found.map(({ time }) => add(start, time))];
    const fixed = [...new Set(breakpoints.map(({ value }) => value).filter((time) => time > start))];
    this.start = start;
    this.end = clock.instant(end);
    this.shared = fixed.length > 0 ? clock.cursor(kernel, Float64Array.from(fixed).sort()) : undefined;
    this.own = breakpoints.filter((time) => !isConstant(time)).map((time) => clock.instant(time));
    this.several = fixed.length + this.own.length + switches.length + restraints.length + events.length > 0;
    this.locates = switches.length > 0;
    this.from = kernel.variable();
    this.until = kernel.vector(2);
    const expressions: Vector = [...equationsOf(problem), ...outputs.flatMap(expressionsIn)];
    this.comparesTime =
      found.length > 0 ||
      dependsOn(
        nodesOf(expressions).filter(({ truth }) => truth),
        [problem.time],
      );
  }

  /** Where the present segment ends. */
  get stop(): Instant {
    return this.several ? this.until.value : this.end;
  }

  get isLast(): Expr {
    return this.several ? le(ticksBetween(this.stop, this.end), 0) : TRUE;
  }

  begin(): void {
    this.shared?.moveTo(ZERO);
    this.from.set(ZERO);
    this.until.set([ZERO, ZERO]);
    this.enter([ZERO, ZERO]);
  }

  /** Starts the segment that follows `now`. It is empty if two breakpoints round to one instant. */
  enter(now: Instant, events: readonly Instant[] = []): void {
    const { shared } = this;
    let stop = this.end;
    if (shared) {
      this.kernel.when(le(ticksBetween(now, shared.next), 0), () => shared.moveTo(add(shared.position, 1)));
      stop = choose(gt(ticksBetween(shared.next, stop), 0), shared.next, stop);
    }
    for (const time of [...this.own, ...events])
      stop = choose(and(gt(ticksBetween(now, time), 0), gt(ticksBetween(time, stop), 0)), time, stop);
    // A restart at a switch is no edge, so comparisons there see the time as it is.
    const atEdge = le(ticksBetween(now, this.until.value), 0);
    this.from.set(
      this.locates ? select(atEdge, this.clock.elapsed(now), this.from.value) : this.clock.elapsed(now),
    );
    this.until.set(stop);
  }

  stageTime(time: Expr): StageTime {
    const discrete = this.discrete.values;
    if (!this.comparesTime) return { time, inside: time, discrete };
    const [from, to] = [this.several ? this.from.value : ZERO, this.clock.elapsed(this.stop)];
    const floor = 16 * Number.EPSILON * Math.abs(this.start) + this.precision.tiny;
    const margin = (edge: Expr): Expr =>
      min(add(mul(16 * this.precision.epsilon, edge), floor), mul(0.5, sub(to, from)));
    return { time, inside: clamp(time, add(from, margin(from)), sub(to, margin(to))), discrete };
  }
}
