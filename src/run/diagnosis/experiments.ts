// Solves one member again, on the CPU in f64. Work is bounded in steps and not in time, so findings repeat.

import { equationsOf } from "../../problem/problem.js";
import type { Members } from "../../simulation/host/member-inputs.js";
import type { Outcome } from "../../simulation/host/outcome.js";
import type { Output, Settings, Simulation } from "../../simulation/simulation.js";
import { scaleShareFor } from "../../study/absolute-tolerance.js";
import { type Expr, symbol } from "../../symbolic/expr.js";
import { evaluator, operationCount, paired } from "../../symbolic/graph.js";
import type { Vector } from "../../symbolic/vector.js";
import type { Engine } from "../engine.js";
import { type Approach, LEADS, type Moment, momentOf } from "./approach.js";
import { type Ending, endingOf, succeeded } from "./failure.js";

/** The arithmetic that one experiment may take: a few tenths of a second. */
const OPERATIONS = 4e8;
/** A step's evaluations of the model, and its other operations for each state and in all. */
const [STAGES, FOR_A_STATE, OVERHEAD] = [8, 100, 200];
/** How much dearer a step is with Newton's method, and on the host. */
const [IMPLICIT_COST, HOST_COST] = [8, 200];

export type Load = (simulation: Simulation) => Promise<Engine>;

/** One way to solve members, compiled at most once for all their experiments. */
export class Probe {
  /** The times of the samples, which reach the kernel as further parameters. */
  private readonly times = LEADS.map(() => symbol("time"));
  private sampler: Promise<Engine> | undefined;
  /** What is sampled. The states of a linear DAE are not: its coefficients do not depend on them. */
  readonly sampled: Vector;

  /** `compiled` gives the run's own engine for this simulation, if it has one. */
  constructor(
    readonly simulation: Simulation,
    private readonly load: Load,
    private readonly signal?: AbortSignal,
    private readonly compiled?: () => Promise<Engine>,
  ) {
    const { problem, events } = simulation;
    this.sampled = problem.form === "linear" ? [] : [...problem.state, ...events.map(({ count }) => count)];
  }

  get affordableSteps(): number {
    const { problem, method, hostIntegrator } = this.simulation;
    const plain =
      STAGES * operationCount(equationsOf(problem)) + FOR_A_STATE * problem.state.length + OVERHEAD;
    return Math.ceil(OPERATIONS / plain / (hostIntegrator ? HOST_COST : method.cpuOnly ? IMPLICIT_COST : 1));
  }

  async solve(member: Members, settings: Settings): Promise<Outcome> {
    // A linear model compiles at once, and following its outputs can cost far more than its steps.
    if (!this.compiled || this.simulation.hostIntegrator) return this.sample(member, settings, []);
    return (await this.compiled()).solve(member, this.signal, { ...settings, patient: true });
  }

  /** The outputs are the sampled values at the end, then at each time. */
  async sample(member: Members, settings: Settings, times: readonly number[]): Promise<Outcome> {
    const { simulation, sampled } = this;
    this.sampler ??= this.load({
      ...simulation,
      varied: [...simulation.varied, ...this.times],
      outputs: [
        ...sampled.map((expression): Output => ({ name: "", form: "final", expression })),
        ...this.times.flatMap((time) =>
          sampled.map((expression): Output => ({ name: "", form: "at", expression, time })),
        ),
      ],
      recording: undefined,
      levels: undefined,
      reportsFailures: true,
    });
    const columns = LEADS.map((_, k) => Float64Array.of(times[k] ?? simulation.schedule.start));
    const withTimes = { ...member, parameters: [...member.parameters, ...columns] };
    return (await this.sampler).solve(withTimes, this.signal, { ...settings, patient: true });
  }
}

/** One member under one probe. Each experiment changes some of the settings. */
export class Experiments {
  readonly simulation: Simulation;
  readonly parameters: readonly (readonly [Expr, number])[];

  constructor(
    private readonly probe: Probe,
    private readonly member: Members,
    readonly settings = probe.simulation.settings,
    /** What the run would hand the member on to if it were stiff. */
    private readonly fallback?: Probe,
  ) {
    this.simulation = probe.simulation;
    this.parameters = paired(
      probe.simulation.varied,
      member.parameters.map(([value]) => value),
    );
  }

  get affordableSteps(): number {
    return this.probe.affordableSteps;
  }

  /** The length of the member's whole run. */
  get span(): number {
    const { start, end } = this.simulation.schedule;
    return evaluator(this.parameters)(end) - start;
  }

  with(changes: Partial<Settings>): Experiments {
    const settings = { ...this.settings, ...changes };
    // As in a study, the share of a state's own scale follows rtol.
    const scaleShare = settings.scaleShare && scaleShareFor(settings.rtol);
    return new Experiments(this.probe, this.member, { ...settings, scaleShare }, this.fallback);
  }

  /** The same, with no more steps than are affordable, or than `granted`. */
  bounded(granted = 0): Experiments {
    return this.with({ maxSteps: Math.min(this.settings.maxSteps, Math.max(this.affordableSteps, granted)) });
  }

  async run(): Promise<Ending> {
    return endingOf(await this.probe.solve(this.member, this.settings));
  }

  /** These experiments if the member succeeds under them, or those of the fallback if it then does. */
  async succeeding(): Promise<Experiments | undefined> {
    const ending = await this.run();
    if (succeeded(ending)) return this;
    if (ending.status !== "max_steps" || !this.fallback) return undefined;
    return new Experiments(this.fallback, this.member, this.settings).bounded().succeeding();
  }

  /** The solution on its way to the time `reached`. */
  async approach(reached: number): Promise<Approach> {
    const { sampled } = this.probe;
    const { problem, schedule } = this.simulation;
    const leadingTo = (end: number): number[] => LEADS.map((lead) => end - lead * (end - schedule.start));
    const at = (time: number, values: readonly number[]): Moment =>
      momentOf([...this.parameters, [problem.time, time - schedule.start], ...paired(sampled, values)]);
    const times = reached > schedule.start ? leadingTo(reached) : [];
    if (sampled.length === 0) return { before: times.map((time) => at(time, [])), last: at(reached, []) };

    const { outputs } = await this.probe.sample(this.member, this.settings, times);
    const row = (k: number): number[] => sampled.map((_, i) => outputs[k * sampled.length + i][0]);
    // What the failure left without a value keeps the one that it last had.
    let known = [
      ...problem.start.map(
        at(
          schedule.start,
          sampled.map(() => 0),
        ),
      ),
      ...this.simulation.events.map(() => 0),
    ];
    const next = (time: number, values: readonly number[]): Moment => {
      known = values.map((value, i) => (Number.isNaN(value) ? known[i] : value));
      return at(time, known);
    };
    return { before: times.map((time, k) => next(time, row(k + 1))), last: next(reached, row(0)) };
  }
}
