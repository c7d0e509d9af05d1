// One member's whole run, as a kernel: assembly, the time loop, and the outputs.
import type { Dynamics, Evaluation, Moment } from "../dynamics/dynamics.js";
import { FirstOrder } from "../dynamics/first-order.js";
import { Mechanics } from "../dynamics/mechanics.js";
import { codeOf, faultUnless, firstFault } from "../dynamics/status.js";
import { Builder, type KernelSource, type Variable, type VectorVariable } from "../kernel/builder.js";
import { absent } from "../kernel/precision.js";
import type { Attempt, Carried, Stepper } from "../methods/method.js";
import {
  add,
  and,
  type Expr,
  eq,
  FALSE,
  finite,
  ge,
  gt,
  le,
  lift,
  lt,
  max,
  mul,
  not,
  select,
  ZERO,
} from "../symbolic/expr.js";
import { allFinite, choose, plus, zeros } from "../symbolic/vector.js";
import { Clock, gap } from "./clock.js";
import { Feeds } from "./feeds.js";
import { LastStep } from "./last-step.js";
import { ErrorControl, fixedPace, type Pace } from "./pace.js";
import { Scan } from "./scan.js";
import { Segments } from "./segments.js";
import type { Output, Simulation, Target } from "./simulation.js";
import { reader, Snapshots } from "./snapshots.js";

/** What a member does next. One pass through the kernel does each at most once, in this order. */
const [RESTART, STEP, SCAN, SNAPSHOT] = [0, 1, 2, 3];

const DIAGNOSTICS = [
  "status",
  "ticks",
  "fraction",
  "steps",
  "rejected",
  "drift",
  "shift",
  "culprit",
  "rows",
  "unresolved",
] as const;
type Diagnostic = (typeof DIAGNOSTICS)[number];

/** Where things are among a kernel's results. A `time_when` takes two columns, as an instant. */
export interface Layout {
  readonly diagnostics: Readonly<Record<Diagnostic, number>>;
  readonly outputs: readonly number[];
}

export interface Integration {
  readonly source: KernelSource;
  readonly layout: Layout;
  readonly feeds: Feeds;
  readonly clock: Clock;
}

export const integration = (simulation: Simulation, target: Target): Integration =>
  new Run(simulation, target).build();

class Run {
  private readonly kernel = new Builder();
  private readonly feeds: Feeds;
  private readonly clock: Clock;
  private readonly segments: Segments;
  private readonly dynamics: Dynamics;
  private readonly stepper: Stepper;
  private readonly pace: Pace;
  private readonly last: LastStep;
  private readonly scan: Scan;
  private readonly snapshots: Snapshots;

  private readonly status = this.kernel.variable();
  /** The status to take once outputs have seen the last step. */
  private readonly outcome = this.kernel.variable();
  private readonly phase = this.kernel.variable();
  private readonly now = this.kernel.vector(2);
  private readonly steps = this.kernel.variable();
  private readonly rejected = this.kernel.variable();
  private readonly drift = this.kernel.variable();
  private readonly shift = this.kernel.variable();
  private readonly culprit = this.kernel.variable();
  private readonly state: VectorVariable;
  private readonly rate: VectorVariable;
  private readonly carry: VectorVariable;
  private memory = this.kernel.vector(0);

  constructor(
    private readonly simulation: Simulation,
    private readonly target: Target,
  ) {
    const { kernel } = this;
    const { problem, method, options, settings } = simulation;
    const { precision } = target;
    const feeds = new Feeds(simulation.varied);
    const clock = new Clock(simulation.schedule, feeds, precision);
    const dynamics =
      problem.form === "mechanical"
        ? new Mechanics(problem, kernel, precision)
        : new FirstOrder(problem, kernel, precision);
    const controller = settings.step === undefined ? method.controller : undefined;
    [this.feeds, this.clock, this.dynamics] = [feeds, clock, dynamics];
    this.segments = new Segments(kernel, clock, simulation, precision);
    this.stepper = method.stepper({
      kernel,
      dynamics,
      options,
      fixedStep: controller ? undefined : clock.tick,
    });
    this.pace = controller
      ? new ErrorControl(kernel, feeds, clock, precision, controller, method.order)
      : fixedPace;
    this.state = kernel.vector(dynamics.space.size);
    this.rate = kernel.vector(dynamics.space.dimension);
    this.carry = kernel.vector(dynamics.space.dimension);
    this.last = new LastStep(kernel, dynamics, clock, this.segments);
    const context = { kernel, dynamics, feeds, clock, precision, step: this.last, end: this.segments.end };
    this.scan = new Scan(context, simulation);
    this.snapshots = new Snapshots(context, simulation, this.now, this.state, this.stepper.projects);
  }

  build(): Integration {
    const { kernel, feeds } = this;
    const begin = kernel.phase(() => this.begin());
    const advance = kernel.phase(() => this.advance());
    const results: Variable[] = [this.status];
    const add = (value: Expr): number => results.push(kernel.variable(value)) - 1;
    let layout: Layout | undefined;
    const finish = kernel.phase(() => {
      const { diagnostics, outputs } = this.finish();
      const columns = DIAGNOSTICS.map((name) => [name, name === "status" ? 0 : add(diagnostics[name])]);
      layout = {
        diagnostics: Object.fromEntries(columns),
        outputs: outputs.map((parts) => parts.map(add)[0]),
      };
    });
    const source = {
      inputs: feeds.inputs,
      uniforms: feeds.uniforms,
      begin,
      advance,
      finish,
      status: this.status,
      results,
    };
    return { source, layout: layout as Layout, feeds, clock: this.clock };
  }

  /** Without these, every pass is a step, and the kernel needs no phases. */
  private get phased(): boolean {
    return this.scan.needed || this.snapshots.needed || this.segments.several;
  }

  private begin(): void {
    const { dynamics, segments, scan } = this;
    segments.begin();
    const moment = segments.moment(ZERO);
    const assembled = dynamics.assemble(moment);
    const point = this.restart(dynamics.consistent(assembled.state, moment), moment);
    this.shift.set(assembled.shift);
    this.culprit.set(assembled.culprit);
    this.pace.begin(point, dynamics.space, segments.end);
    this.last.begin();
    scan.begin();
    this.snapshots.begin();

    const { stopped, undecided } = this.checkConditions(point, [ZERO, ZERO]);
    scan.stopping.set(select(stopped, 1, 0));
    const over = le(gap(zeros(2), segments.end), 0);
    this.outcome.set(select(stopped, codeOf("stopped"), select(over, codeOf("ok"), 0)));
    const sound = and(allFinite([...point.state, ...point.rate]), not(undecided));
    const fault = firstFault(assembled.fault, point.fault, faultUnless(sound, "diverged"));
    this.status.set(this.phased ? fault : firstFault(fault, this.outcome.value));
    this.phase.set(SNAPSHOT);
  }

  private restart(point: Evaluation, moment: Moment): Evaluation {
    const carried = this.stepper.restart(point, moment);
    if (this.memory.components.length === 0) this.memory = this.kernel.vector(carried.memory.length);
    this.hold(carried);
    this.scan.restart(point, moment);
    return point;
  }

  private hold({ state, rate, memory }: Carried): void {
    this.state.set(state);
    this.rate.set(rate);
    this.memory.set(memory);
  }

  /** At the very start and the very end, which scanning sees only from within. */
  private checkConditions(point: Evaluation, instant: readonly Expr[]): { stopped: Expr; undecided: Expr } {
    const time = this.clock.elapsed(instant);
    const { precision } = this.target;
    const read = reader(this.dynamics, point, { time, inside: time }, precision);
    for (const event of this.scan.events.values()) {
      const [truth, current] = [read(event.condition.expression), event.instant.value];
      const met = [select(finite(truth), instant[0], absent(precision)), instant[1]];
      event.instant.set(choose(and(le(current[0], -precision.huge), gt(truth, 0)), met, current));
    }
    const stop = this.scan.stop ? read(this.scan.stop.expression) : ZERO;
    return { stopped: eq(stop, 1), undecided: gt(stop, 1) };
  }

  private advance(): void {
    const { kernel, segments, scan, snapshots, phase } = this;
    if (!this.phased) {
      this.step();
      return;
    }
    const during = (wanted: number, used: boolean, body: () => void): void =>
      kernel.when(used ? and(eq(phase.value, wanted), le(this.status.value, 0)) : FALSE, body);

    during(RESTART, segments.several, () => {
      segments.enter(this.now.value);
      const moment = segments.moment(this.clock.elapsed(this.now.value));
      const point = this.restart(this.dynamics.consistent(this.state.value, moment), moment);
      this.status.set(point.fault);
      phase.set(select(gt(gap(this.now.value, segments.stop), 0), STEP, RESTART));
    });

    during(STEP, true, () => this.step());

    during(SCAN, scan.needed, () => {
      const { done, failed } = scan.advance();
      this.status.set(select(failed, codeOf("diverged"), 0));
      this.outcome.set(select(gt(scan.stopping.value, 0), codeOf("stopped"), this.outcome.value));
      phase.set(select(done, SNAPSHOT, SCAN));
    });

    during(SNAPSHOT, true, () => {
      kernel.when(snapshots.needed ? snapshots.due : FALSE, () => snapshots.advance());
      const finished = not(snapshots.needed ? snapshots.due : FALSE);
      const atBreakpoint = segments.several ? le(gap(this.now.value, segments.stop), 0) : FALSE;
      this.status.set(select(finished, this.outcome.value, 0));
      phase.set(select(finished, select(atBreakpoint, RESTART, STEP), SNAPSHOT));
    });
  }

  private step(): void {
    const { kernel, clock, segments, dynamics, pace } = this;
    const fixed = pace === fixedPace;
    // Only a breakpoint or the end leaves a fixed step's clock between two ticks.
    const now = fixed && !segments.several ? [this.now.value[0], ZERO] : this.now.value;
    const proposal = pace.propose(now, segments.stop);
    const size = mul(proposal.ticks, clock.tick);
    const from = { state: this.state.value, rate: this.rate.value, memory: this.memory.value };
    const carry = this.target.compensated ? this.carry.value : zeros(dynamics.space.dimension);
    const at = (c: Expr | number): Moment =>
      segments.moment(
        lift(c).value === 1 ? clock.elapsed(proposal.to) : add(clock.elapsed(now), mul(c, size)),
      );

    const attempt = this.stepper.attempt({ from, size, carry, at });
    const fault = firstFault(attempt.fault, faultUnless(allFinite(attempt.to.state), "diverged"));
    const { accepted, failure } = pace.judge(now, proposal, fault, attempt.error);
    const keepState = ({ to, landed, increment }: Attempt): void => {
      this.hold(to);
      if (this.target.compensated)
        this.carry.set(dynamics.space.lost(from.state, landed, plus(increment, carry)));
    };

    // A fixed step is never taken back, and nothing reads the state of a member that has failed.
    if (fixed) keepState(attempt);
    else this.rejected.set(add(this.rejected.value, select(accepted, 0, 1)));
    this.status.set(failure);
    kernel.when(accepted, () => {
      if (!fixed) keepState(attempt);
      this.now.set(proposal.to);
      this.steps.set(add(this.steps.value, 1));
      if (this.simulation.problem.rowNames.length > 0)
        this.drift.set(max(this.drift.value, dynamics.drift(attempt.to.state, at(1))));

      const limited = Number.isFinite(this.simulation.settings.maxSteps);
      const spent = limited
        ? ge(
            this.steps.value,
            this.feeds.uniform(({ maxSteps }) => maxSteps),
          )
        : FALSE;
      const outcome = select(
        and(proposal.arrives, segments.isLast),
        codeOf("ok"),
        select(spent, codeOf("max_steps"), fixed ? 0 : failure),
      );
      if (!this.phased) {
        this.status.set(outcome);
        return;
      }
      this.status.set(0);
      this.outcome.set(outcome);
      this.last.keep(now, proposal.ticks, { ...attempt, size, from });
      if (this.scan.needed) this.scan.enter(attempt.observed, at(1));
      this.phase.set(this.scan.needed ? SCAN : SNAPSHOT);
    });
  }

  private finish(): {
    diagnostics: Record<Exclude<Diagnostic, "status">, Expr>;
    outputs: (readonly Expr[])[];
  } {
    const { kernel, dynamics, scan, snapshots, last } = this;
    const cut = scan.stop && scan.needed ? lt(last.limit.value, 1) : FALSE;
    const instant = choose(cut, last.instant(last.limit.value), this.now.value);
    const state = cut === FALSE ? this.state.value : snapshots.stateAt(kernel, last.limit.value);
    const time = this.clock.elapsed(instant);
    const moment = { time, inside: time };
    const point = this.stepper.projects
      ? dynamics.consistent(state, moment)
      : dynamics.evaluate(state, moment);
    const read = reader(dynamics, point, moment, this.target.precision);
    const { stopped } = this.checkConditions(point, instant);
    this.status.set(
      select(and(stopped, eq(this.status.value, codeOf("ok"))), codeOf("stopped"), this.status.value),
    );

    const resultOf = (output: Output): readonly Expr[] => {
      const reduction = scan.reductions.get(output);
      if (reduction) return [reduction.result(time, scan.signalAtEdge(reduction))];
      return (
        scan.events.get(output)?.instant.value ?? [
          snapshots.values.get(output)?.value ?? read(output.expression),
        ]
      );
    };
    const diagnostics = {
      ticks: instant[0],
      fraction: instant[1],
      steps: this.steps.value,
      rejected: this.rejected.value,
      drift: this.drift.value,
      shift: this.shift.value,
      culprit: this.culprit.value,
      rows: snapshots.cursor?.position ?? ZERO,
      unresolved: scan.unresolved.value,
    };
    return { diagnostics, outputs: this.simulation.outputs.map(resultOf) };
  }
}
