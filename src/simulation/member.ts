// What a member does in each phase of its kernel.

import type { Evaluation, StageTime } from "../dynamics/dynamics.js";
import { dynamicsOf } from "../dynamics/registry.js";
import type { Variable } from "../kernel/builder.js";
import { absent } from "../kernel/precision.js";
import { codeOf, faultUnless, firstFault } from "../kernel/status.js";
import { equationsOf } from "../problem/problem.js";
import type { Expr } from "../symbolic/expr.js";
import {
  add,
  and,
  asReal,
  eq,
  FALSE,
  finite,
  gt,
  le,
  lt,
  not,
  or,
  select,
  TRUE,
  ZERO,
} from "../symbolic/expr.js";
import { operationCount } from "../symbolic/graph.js";
import type { Vector } from "../symbolic/vector.js";
import { allFinite, choose, zeros } from "../symbolic/vector.js";
import type { Context } from "./context.js";
import type { Report } from "./host/layout.js";
import { Scan } from "./outputs/scan.js";
import { reader, Snapshots } from "./outputs/snapshots.js";
import type { Output, Simulation } from "./simulation.js";
import { followedExpressions } from "./simulation.js";
import type { Instant } from "./stepping/clock.js";
import { ticksBetween } from "./stepping/clock.js";
import type { Accepted, Integrator } from "./stepping/integrator.js";
import { LastStep } from "./stepping/last-step.js";
import { Stepping } from "./stepping/stepping.js";
import { SwitchedRun } from "./switching/switched-run.js";
import { FINAL, STARTING, STEPPED, TableWatch } from "./switching/table-watch.js";

/** What a member does next. One pass through the kernel does each at most once. */
const [RESTART, STEP, SEARCH, SCAN, SNAPSHOT] = [0, 1, 2, 3, 4];

/** Bounds on the loop of ordinary steps: its passes, and the operations of the model that they may add up to. */
const [MOST_STEPS_IN_A_LOOP, OPERATIONS_IN_A_LOOP] = [32, 2000];
const PANELS_IN_A_LOOP = 4;

export class Member {
  readonly status: Variable;
  /** The status to take once outputs have seen the last step. */
  private readonly finalStatus: Variable;
  private readonly phase: Variable;
  private readonly shift: Variable;
  private readonly unmetRow: Variable;

  private readonly last: LastStep;
  private readonly scan: Scan;
  private readonly snapshots: Snapshots;
  private readonly tables: TableWatch;
  /** Absent for a model with no events and no switches but breakpoints. */
  private readonly switched: SwitchedRun | undefined;
  /** 1 if the last step ended on a switch that the host found. */
  private readonly endsSegment: Variable;
  /** Without outputs inside steps or breakpoints, every pass is a step and needs no phases. */
  private readonly phased: boolean;

  /** `written` is the simulation as the user wrote it, and `simulation` has modes in place of switches. */
  constructor(
    private readonly context: Context,
    private readonly written: Simulation,
    private readonly simulation: Simulation,
    private readonly stepping: Integrator,
  ) {
    const { kernel, switching } = context;
    [this.status, this.finalStatus, this.phase, this.shift, this.unmetRow, this.endsSegment] = [
      0, 1, 2, 3, 4, 5,
    ].map(() => kernel.variable());
    this.last = new LastStep(context);
    this.tables = new TableWatch(context, written);
    this.switched =
      stepping instanceof Stepping &&
      switching.switches.length + switching.restraints.length + simulation.events.length > 0
        ? new SwitchedRun(context, simulation, stepping, this.last, this.tables)
        : undefined;
    const { values, conditions } = followedExpressions(written);
    this.scan = new Scan(context, simulation, this.last, switching.detail(values, conditions));
    this.snapshots = new Snapshots(
      context,
      simulation,
      this.last,
      stepping,
      (time) => this.switched?.awaits(time) ?? FALSE,
      this.tables,
    );
    this.phased = this.scan.needed || this.snapshots.needed || this.restarts || this.tables.needed;
  }

  private get restarts(): boolean {
    return this.context.segments.several || this.stepping.findsSwitches === true;
  }

  begin(): void {
    const { dynamics, segments, switching } = this.context;
    const { problem } = this.written;
    segments.begin();
    // Assembly may carry the state across a switch, so it takes the equations as they were written.
    const assembler =
      switching.switches.length + switching.restraints.length > 0 && problem.form !== "linear"
        ? dynamicsOf(problem, this.context)
        : dynamics;
    const assembled = assembler.assemble(segments.stageTime(ZERO));
    this.switched?.begin(assembled.state);
    const stageTime = segments.stageTime(ZERO);
    const point = dynamics.consistent(
      dynamics.depart?.(assembled.state, stageTime) ?? assembled.state,
      stageTime,
    );
    this.shift.set(assembled.shift);
    this.unmetRow.set(assembled.unmetRow);
    this.stepping.begin(point, stageTime);
    this.last.begin();
    this.scan.begin(point, stageTime);
    this.snapshots.begin();
    this.tables.check(STARTING, dynamics.observe(point, stageTime));

    // With switches, the modes are not settled before the first restart.
    const { stopped, undecided } = this.switched
      ? { stopped: FALSE, undecided: FALSE }
      : this.checkConditions(point, zeros(2), this.context.discrete.exactlyAt(ZERO));
    const over = le(ticksBetween(zeros(2), segments.end), 0);
    this.finalStatus.set(select(stopped, codeOf("stopped"), select(over, codeOf("ok"), 0)));
    const valid = and(allFinite([...dynamics.space.essential(point.state), ...point.rate]), not(undecided));
    const fault = firstFault(assembled.fault, point.fault, faultUnless(valid, "diverged"), this.tables.fault);
    this.status.set(this.phased ? fault : firstFault(fault, this.finalStatus.value));
    this.phase.set(this.switched ? RESTART : SNAPSHOT);
  }

  advance(): void {
    const { stepping, switched, status } = this;
    if (!this.phased) {
      stepping.fixedStepFastPath?.();
      stepping.step(status, (accepted) => status.set(accepted.finalStatus));
      return;
    }
    if (switched) {
      this.advanceWithSwitches(switched);
      return;
    }
    if (this.restarts) this.during(RESTART, () => this.restartAtBreakpoint());
    this.during(STEP, () => stepping.step(status, (accepted) => this.accept(accepted)));
    this.followOutputs();
  }

  /**
   * Ordinary steps have a loop of their own. A device may run even the branches that no member takes,
   * and this way it does so only once in many steps.
   */
  private advanceWithSwitches(switched: SwitchedRun): void {
    const { kernel, switching, discrete } = this.context;
    const { stepping, modes } = switched;
    const onAccepted = (accepted: Accepted): void => this.accept(accepted);
    const slides = kernel.variable(asReal(modes.anySliding));
    const steps = (): Expr => and(this.isIn(STEP), le(slides.value, 0));
    const affordable = Math.floor(OPERATIONS_IN_A_LOOP / operationCount(equationsOf(switching.problem)));
    const limit = Math.min(Math.max(affordable, 2), MOST_STEPS_IN_A_LOOP);

    if (this.followsOutputs) {
      kernel.loop(limit, () => {
        kernel.when(steps(), () => stepping.step(this.status, onAccepted));
        this.followOutputs();
        return or(steps(), this.isIn(SCAN), this.isIn(SNAPSHOT));
      });
    } else {
      kernel.when(steps(), () =>
        discrete.unchangedIn(() =>
          kernel.loop(limit, () => {
            stepping.step(this.status, onAccepted);
            return this.isIn(STEP);
          }),
        ),
      );
    }
    if (switching.slidingProblem)
      kernel.when(and(this.isIn(STEP), gt(slides.value, 0)), () =>
        stepping.slidingStep(this.status, (accepted) => this.accept(accepted, true)),
      );
    if (switched.search) {
      this.during(SEARCH, () =>
        kernel.loop(PANELS_IN_A_LOOP, () => {
          this.searchPanel(switched);
          return this.isIn(SEARCH);
        }),
      );
    }
    this.during(RESTART, () => this.restartAtSwitch(switched));
  }

  private isIn(phase: number): Expr {
    return and(eq(this.phase.value, phase), le(this.status.value, 0));
  }

  private during(phase: number, body: () => void): void {
    this.context.kernel.when(this.isIn(phase), body);
  }

  private get followsOutputs(): boolean {
    return this.scan.needed || this.snapshots.needed;
  }

  private followOutputs(): void {
    if (this.scan.needed) this.during(SCAN, () => this.scanPanel());
    this.during(SNAPSHOT, () => {
      this.context.kernel.when(this.snapshots.due, () => this.snapshots.advance());
      this.leaveStep(not(this.snapshots.due), SNAPSHOT);
    });
  }

  private restartAtBreakpoint(): void {
    const { clock, segments, dynamics } = this.context;
    const { stepping } = this;
    const now = stepping.now.value;
    segments.enter(now);
    const stageTime = segments.stageTime(clock.elapsed(now));
    const moved = stepping.projects ? dynamics.afterJump?.(stepping.state.value, stageTime) : undefined;
    const point = dynamics.consistent(moved?.state ?? stepping.state.value, stageTime);
    stepping.restart(point, stageTime);
    this.scan.restart(point, stageTime);
    this.status.set(firstFault(moved?.fault ?? ZERO, point.fault));
    this.phase.set(select(gt(ticksBetween(now, segments.stop), 0), STEP, RESTART));
  }

  private restartAtSwitch(switched: SwitchedRun): void {
    const { kernel, segments } = this.context;
    const { finalStatus, stepping } = this;
    const undefinedStop = kernel.variable(0);
    const { done, fault } = switched.restartPass((point, stageTime, first) => {
      this.scan.visit(point, stageTime, first);
      this.tables.check(STEPPED, this.context.dynamics.observe(point, stageTime));
      const { stopped, undecided } = this.checkConditions(point, stepping.now.value, stageTime);
      const over = le(ticksBetween(stepping.now.value, segments.end), 0);
      finalStatus.set(
        select(
          stopped,
          codeOf("stopped"),
          select(and(over, le(finalStatus.value, 0)), codeOf("ok"), finalStatus.value),
        ),
      );
      undefinedStop.set(faultUnless(not(undecided), "diverged"));
    });
    const snapshots = this.snapshots.needed;
    this.status.set(
      firstFault(
        fault,
        undefinedStop.value,
        this.tables.fault,
        snapshots ? ZERO : select(done, finalStatus.value, 0),
      ),
    );
    this.phase.set(select(done, snapshots ? SNAPSHOT : STEP, RESTART));
  }

  private accept(accepted: Accepted, sliding = false): void {
    const { kernel, dynamics } = this.context;
    const { scan, switched } = this;
    const suspect = switched?.enter(accepted, sliding) ?? FALSE;
    this.status.set(0);
    this.finalStatus.set(accepted.finalStatus);
    this.endsSegment.set(asReal(accepted.endsSegment ?? FALSE));
    this.tables.check(STEPPED, dynamics.observe(accepted.end, accepted.stageTime));
    kernel.when(this.followsOutputs ? TRUE : suspect, () => this.last.keep(accepted));

    if (scan.needed) scan.enter(accepted.end, accepted.stageTime);
    if (switched && !this.followsOutputs) this.leaveStep(not(suspect), SEARCH, accepted.endsSegment);
    else this.phase.set(select(suspect, SEARCH, scan.needed ? SCAN : SNAPSHOT));
  }

  private searchPanel(switched: SwitchedRun): void {
    const { finalStatus } = this;
    const endsRun = eq(finalStatus.value, codeOf("ok"));
    const done = switched.searchPanel(endsRun);
    finalStatus.set(select(and(endsRun, switched.isCut), 0, finalStatus.value));
    if (!this.followsOutputs) {
      this.leaveStep(done, SEARCH);
      return;
    }
    // A step that is cut at its start had the wrong modes throughout, and outputs must not see it.
    const worthScanning = this.scan.needed ? gt(this.last.limit.value, 0) : FALSE;
    this.phase.set(select(done, select(worthScanning, SCAN, SNAPSHOT), SEARCH));
  }

  private scanPanel(): void {
    const { done, failed } = this.scan.advance();
    this.status.set(select(failed, codeOf("diverged"), 0));
    this.finalStatus.set(select(gt(this.scan.stopping.value, 0), codeOf("stopped"), this.finalStatus.value));
    this.phase.set(select(done, SNAPSHOT, SCAN));
  }

  private get needsRestart(): Expr {
    const { segments } = this.context;
    const { stepping } = this;
    return or(
      segments.several ? le(ticksBetween(stepping.now.value, segments.stop), 0) : FALSE,
      stepping.findsSwitches ? gt(this.endsSegment.value, 0) : FALSE,
      this.switched?.isCut ?? FALSE,
    );
  }

  /** Once `finished` with the last step, the member ends, restarts or takes the next. Until then it stays in a phase. */
  private leaveStep(finished: Expr, until: number, restart = this.needsRestart): void {
    this.status.set(firstFault(this.tables.fault, select(finished, this.finalStatus.value, 0)));
    this.phase.set(select(finished, select(restart, RESTART, STEP), until));
  }

  finish(): Report {
    const { dynamics, clock, precision } = this.context;
    const { stepping, scan, snapshots, last, status } = this;
    const cut = (scan.stop && scan.needed) || this.switched?.search ? lt(last.limit.value, 1) : FALSE;
    const instant = choose(cut, last.instant(last.limit.value), stepping.now.value);
    const state = cut === FALSE ? stepping.state.value : snapshots.stateAt(last.limit.value);
    const time = clock.elapsed(instant);
    const stageTime = this.context.discrete.exactlyAt(time);
    const point = stepping.projects
      ? dynamics.consistent(state, stageTime)
      : dynamics.evaluate(state, stageTime);
    const read = reader(dynamics, point, stageTime, precision);
    const { stopped } = this.checkConditions(point, instant, stageTime);
    const succeeded = le(status.value, codeOf("stopped"));
    this.context.kernel.when(succeeded, () => this.tables.check(FINAL, dynamics.observe(point, stageTime)));

    const resultOf = (output: Output): Vector => {
      if (output.form === "derived") return output.finals.map(read);
      const reduction = scan.reductions.get(output);
      if (reduction) return [reduction.result(time, scan.signalAtEdge(reduction))];
      return (
        scan.firstTimes.get(output)?.instant.value ?? [
          snapshots.values.get(output)?.value ?? read(output.expression),
        ]
      );
    };
    const diagnostics = {
      status: firstFault(
        this.tables.fault,
        select(and(stopped, eq(status.value, codeOf("ok"))), codeOf("stopped"), status.value),
      ),
      ticks: instant[0],
      fraction: instant[1],
      steps: stepping.steps.value,
      rejected: stepping.rejected.value,
      evaluations: stepping.evaluations.value,
      drift: stepping.drift.value,
      shift: this.shift.value,
      unmetRow: this.unmetRow.value,
      diagnosticFlags: stepping.diagnosticFlags?.value ?? ZERO,
      rows: snapshots.cursor?.position ?? ZERO,
      unresolved: add(scan.unresolved.value, this.switched?.search?.unresolved.value ?? ZERO),
      latestSwitch: this.switched?.latest.value ?? ZERO,
      outsideTables: this.tables.flags,
    };
    return { diagnostics, outputs: this.simulation.outputs.map(resultOf) };
  }

  /** At the very start, at a restart and at the very end, which scanning sees only from within. */
  private checkConditions(
    point: Evaluation,
    instant: Instant,
    stageTime: StageTime,
  ): { stopped: Expr; undecided: Expr } {
    const { dynamics, precision } = this.context;
    const read = reader(dynamics, point, stageTime, precision);
    for (const event of this.scan.firstTimes.values()) {
      const [truth, current] = [read(event.condition.expression), event.instant.value];
      const met = [select(finite(truth), instant[0], absent(precision)), instant[1]];
      event.instant.set(choose(and(le(current[0], -precision.huge), gt(truth, 0)), met, current));
    }
    const stop = this.scan.stop ? read(this.scan.stop.expression) : ZERO;
    return { stopped: eq(stop, 1), undecided: gt(stop, 1) };
  }
}
