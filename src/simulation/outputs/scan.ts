// Follows reductions and conditions through each step, on its dense output. The step is crossed in
// panels, and a panel is halved until it is fine enough for every output. The steps themselves never
// depend on what is asked for.

import type { Evaluation, StageTime } from "../../dynamics/dynamics.js";
import type { Variable, VectorVariable } from "../../kernel/builder.js";
import { absent } from "../../kernel/precision.js";
import type { Detail } from "../../switching/detail.js";
import { roundingScale } from "../../symbolic/derivative.js";
import {
  abs,
  add,
  and,
  div,
  type Expr,
  FALSE,
  finite,
  ge,
  gt,
  le,
  lt,
  max,
  min,
  mul,
  not,
  or,
  select,
  sub,
  TRUE,
} from "../../symbolic/expr.js";
import { dependence } from "../../symbolic/graph.js";
import { type Vector, zeros } from "../../symbolic/vector.js";
import type { Context } from "../context.js";
import type { Output, Simulation } from "../simulation.js";
import { ticksBetween } from "../stepping/clock.js";
import type { LastStep } from "../stepping/last-step.js";
import { Condition, type Crossing } from "./condition.js";
import { DetailCheck } from "./detail-check.js";
import { Panel } from "./panel.js";
import { type Reduction, reduction } from "./reductions.js";
import type { PanelSamples, Signal } from "./signal.js";

/** However long the steps, a run is looked at in this many panels. */
const FEWEST_PANELS = 16;
/** For fixed steps, which come with no tolerance. */
const FIXED_STEP_TOLERANCE = 1e-11;

/** A pulse that only an output has may be this share of a step, so its edges need panels as much finer. */
const DETAIL = 1e-4;

/** A `time_when`. Its instant's ticks are −absent until it is met, and +absent if it had no truth value. */
interface FirstTime {
  readonly condition: Condition;
  readonly instant: VectorVariable;
}

export interface Progress {
  readonly done: Expr;
  /** `stop_when` had no truth value. */
  readonly failed: Expr;
}

export class Scan {
  readonly reductions = new Map<Output, Reduction>();
  readonly firstTimes = new Map<Output, FirstTime>();
  readonly stop: Condition | undefined;
  /** Not zero once `stop_when` has been met. */
  readonly stopping: Variable;
  /** Not zero if some signal was too wild to follow. */
  readonly unresolved: Variable;
  private readonly detail: DetailCheck;
  private readonly signals: Signal[];
  private readonly indices: ReadonlyMap<Signal, number>;
  private readonly tolerance: Expr;
  /** The narrowest panel, as a share of the step. */
  private readonly finest: Expr;
  /** The signals at the left edge of the panel and at the end of the step, and their rounding noise. */
  private readonly left: VectorVariable;
  private readonly last: VectorVariable;
  private readonly noise: VectorVariable;
  /** The panel's left edge, its width, and the width at which halving stops. */
  private readonly edge: Variable;
  private readonly width: Variable;
  private readonly narrowest: Variable;

  constructor(
    private readonly context: Context,
    { outputs, stop, problem }: Simulation,
    private readonly step: LastStep,
    detail: Detail,
  ) {
    const { kernel, kernelInputs, dynamics, precision } = context;
    const changing = [...problem.state, problem.time, ...dynamics.solved, ...context.discrete.symbols];
    for (const output of outputs) {
      if (output.form === "final" || output.form === "at" || output.form === "derived") continue;
      if (output.form === "time_when") {
        this.firstTimes.set(output, {
          condition: new Condition(output.expression, changing),
          instant: kernel.vector(2),
        });
      } else {
        this.reductions.set(output, reduction(kernel, output.form, output.expression, precision));
      }
    }
    this.stop = stop && new Condition(stop, changing);
    const conditions = [
      ...[...this.firstTimes.values()].map(({ condition }) => condition),
      ...(this.stop ? [this.stop] : []),
    ];
    this.detail = new DetailCheck(detail);
    this.signals = [...this.reductions.values(), ...conditions, this.detail].flatMap(
      ({ signals }) => signals,
    );
    this.indices = new Map(this.signals.map((signal, i) => [signal, i]));
    this.tolerance = kernelInputs.uniform(({ step, rtol }) =>
      Math.min(1e-4, Math.max(step === undefined ? rtol : FIXED_STEP_TOLERANCE, 32 * precision.epsilon)),
    );
    this.finest =
      this.detail.signals.length > 0
        ? max(mul(DETAIL, this.tolerance), 4 * precision.epsilon)
        : this.tolerance;
    [this.left, this.last, this.noise] = [0, 1, 2].map(() => kernel.vector(this.signals.length));
    [this.stopping, this.unresolved, this.edge, this.width, this.narrowest] = [0, 1, 2, 3, 4].map(() =>
      kernel.variable(),
    );
  }

  get needed(): boolean {
    return this.signals.length > 0;
  }

  /** After a breakpoint, where signals may jump. */
  restart(point: Evaluation, stageTime: StageTime): void {
    this.left.set(this.sample(point, stageTime));
  }

  /** At an instant where the solution starts afresh, perhaps several times. With `first`, nothing before it counts. */
  visit(point: Evaluation, stageTime: StageTime, first: Expr): void {
    this.restart(point, stageTime);
    for (const reducer of this.reductions.values()) {
      this.context.kernel.when(first, () => reducer.begin(this.signalAtEdge(reducer)));
      reducer.include?.(this.signalAtEdge(reducer));
    }
  }

  begin(point: Evaluation, stageTime: StageTime): void {
    this.restart(point, stageTime);
    for (const reducer of this.reductions.values()) reducer.begin(this.signalAtEdge(reducer));
    for (const { instant } of this.firstTimes.values())
      instant.components[0].set(-absent(this.context.precision));
  }

  signalAtEdge({ signals: [signal] }: Reduction): Expr {
    return this.left.value[this.indices.get(signal) as number];
  }

  /** Begins on a step that has just been accepted. */
  enter(end: Evaluation, stageTime: StageTime): void {
    const { dynamics, precision } = this.context;
    const [scale, at] = [roundingScale(), dynamics.observe(end, stageTime)];
    const noise = this.signals.map(({ expression }) => mul(8 * precision.epsilon, at(scale(expression))));
    this.last.set(this.sample(end, stageTime));
    this.noise.set(noise.map((value) => select(finite(value), value, 0)));
    this.edge.set(0);
    this.width.set(1);
    this.narrowest.set(this.finest);
  }

  /** Takes one panel, or halves it. */
  advance(): Progress {
    const { kernel, clock, segments } = this.context;
    const { step } = this;
    const [a, limit, narrowest] = [this.edge.value, step.limit.value, this.narrowest.value];
    const longest = div(ticksBetween(zeros(2), segments.end), mul(FEWEST_PANELS, step.ticks.value));
    const reach = add(a, min(this.width.value, longest));
    const b = select(lt(reach, sub(limit, this.finest)), reach, limit);
    const width = sub(b, a);
    const forced = le(width, mul(2, narrowest));
    const samples = step.sample([a, b], this.signals.length, (...at) => this.sample(...at), {
      left: this.left.value,
      end: this.last.value,
    });
    const duration = mul(width, mul(step.ticks.value, clock.tick));
    const samplesOf = (signals: readonly Signal[]): PanelSamples =>
      this.panelSamples(signals, samples, width, duration);
    const place = ({ where }: Crossing): Expr => add(a, mul(where, width));

    // Conditions come first: beyond a stop, the other signals do not count and may have no value.
    const watching = le(this.stopping.value, 0);
    const stop = this.stop?.locate(samplesOf(this.stop.signals));
    const firstTimes = [...this.firstTimes.values()].map(({ condition, instant }) => ({
      instant,
      open: and(watching, le(instant.value[0], -this.context.precision.huge)),
      crossing: condition.locate(samplesOf(condition.signals)),
    }));
    const conditionsFine = and(
      this.detail.resolved(samplesOf(this.detail.signals)),
      stop ? or(not(watching), stop.resolved) : TRUE,
      ...firstTimes.map(({ open, crossing }) => or(not(open), crossing.resolved)),
    );
    const stops = stop ? and(watching, or(conditionsFine, forced), stop.fires) : FALSE;
    const stopPlace = stop ? select(stops, place(stop), limit) : limit;

    const reductions = [...this.reductions.values()].map((reducer) => ({
      reducer,
      sampled: samplesOf(reducer.signals),
    }));
    const fine = and(conditionsFine, ...reductions.map(({ reducer, sampled }) => reducer.resolved(sampled)));
    const taken = and(or(fine, forced), not(stops));

    for (const { instant, open, crossing } of firstTimes) {
      const inTime = or(taken, and(stops, le(place(crossing), add(stopPlace, this.tolerance))));
      kernel.when(and(open, inTime, crossing.fires), () =>
        instant.set(step.instant(min(place(crossing), stopPlace))),
      );
      kernel.when(and(open, taken, not(crossing.valid)), () =>
        instant.components[0].set(absent(this.context.precision)),
      );
    }
    kernel.when(taken, () => {
      for (const { reducer, sampled } of reductions) reducer.commit(sampled);
      this.left.set(samples[4]);
      this.edge.set(b);
    });
    if (stop) {
      step.limit.set(stopPlace);
      this.stopping.set(select(stops, 1, this.stopping.value));
    }

    // A jump needs the narrowest panel once. Noise needs it everywhere, so each use widens it.
    const gaveUp = and(taken, not(fine));
    this.narrowest.set(
      select(gaveUp, mul(8, narrowest), select(taken, max(mul(0.5, narrowest), this.finest), narrowest)),
    );
    this.width.set(
      select(taken, max(mul(2, width), this.narrowest.value), select(stops, width, mul(0.5, width))),
    );
    this.unresolved.set(
      select(and(gaveUp, gt(narrowest, mul(1000, this.tolerance))), 1, this.unresolved.value),
    );
    return { done: and(taken, ge(b, limit)), failed: stop ? and(watching, taken, not(stop.valid)) : FALSE };
  }

  private panelSamples(
    signals: readonly Signal[],
    samples: readonly Vector[],
    width: Expr,
    duration: Expr,
  ): PanelSamples {
    const indices = signals.map((signal) => this.indices.get(signal) as number);
    const panels = indices.map((i) => new Panel(samples.map((values) => values[i])));
    const noise = indices.map((i) => this.noise.value[i]);
    // Relative to the signal's size, and to what it would change by over the whole step.
    const allowance = panels.map(({ mean, spread }, i) =>
      add(
        mul(
          this.tolerance,
          add(
            abs(mean),
            div(spread, max(width, this.detail.signals.length > 0 ? 1 / 16 : mul(64, this.tolerance))),
          ),
        ),
        noise[i],
      ),
    );
    return { panels, allowance, noise, tolerance: this.tolerance, duration };
  }

  private sample(point: Evaluation, stageTime: StageTime): Vector {
    const { dynamics, precision } = this.context;
    const [at, isSolved] = [dynamics.observe(point, stageTime), dependence(dynamics.solved)];
    return this.signals.map(({ expression, defined }) => {
      const solvable = isSolved(expression) ? le(point.fault, 0) : TRUE;
      return select(and(solvable, at(defined), finite(at(expression))), at(expression), absent(precision));
    });
  }
}
