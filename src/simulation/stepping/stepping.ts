// A member's solution, and the steps that move it on.

import type { Dynamics, Evaluation, StageTime } from "../../dynamics/dynamics.js";
import { bind } from "../../dynamics/dynamics.js";
import type { Variable, VectorVariable } from "../../kernel/builder.js";
import { codeOf, faultUnless, firstFault } from "../../kernel/status.js";
import type { Attempt, SolverState, Step, Stepper } from "../../methods/method.js";
import { implementationOf } from "../../methods/method.js";
import type { Problem } from "../../problem/problem.js";
import { equationsOf } from "../../problem/problem.js";
import {
  add,
  and,
  div,
  type Expr,
  FALSE,
  floor,
  ge,
  le,
  lift,
  lt,
  max,
  min,
  mul,
  type Operand,
  or,
  select,
  sign,
  sub,
  ZERO,
} from "../../symbolic/expr.js";
import { operationCount, paired } from "../../symbolic/graph.js";
import { allFinite, plus, type Vector, zeros } from "../../symbolic/vector.js";
import type { BaseContext, Context } from "../context.js";
import type { Simulation } from "../simulation.js";
import { Tangential, worstVariation } from "../switching/step-bounds.js";
import type { Instant } from "./clock.js";
import type { Accepted, Integrator } from "./integrator.js";
import { ErrorControl, FIXED_STEPS, type StepSizeController } from "./step-size.js";
import { StiffnessDetector } from "./stiffness-detector.js";

/** A GPU's batches are sized for the longest run of the fast path, so a longer one would make them small. */
const FAST_PATH_PASSES = 32;
/** Operations of the model in one pass of the fast path. A tiny model takes several steps in each. */
const FAST_PATH_OPERATIONS = 200;
const MOST_STEPS_IN_A_PASS = 4;

export class Stepping implements Integrator {
  readonly dynamics: Dynamics;
  private readonly context: Context;
  readonly now: VectorVariable;
  readonly state: VectorVariable;
  readonly steps: Variable;
  readonly rejected: Variable;
  readonly evaluations: Variable;
  readonly drift: Variable;
  private readonly rate: VectorVariable;
  private readonly compensation: VectorVariable;
  private memory: VectorVariable;
  /** For any modes, and a cheaper one for while nothing slides. They are the same if nothing can. */
  private readonly stepper: Stepper;
  private readonly plainStepper: Stepper;
  private readonly stepSize: StepSizeController;

  constructor(
    base: BaseContext,
    private readonly simulation: Simulation,
    private readonly compensated: boolean,
  ) {
    const { kernel, precision, clock, switching } = base;
    const { method, options, settings } = simulation;
    const controller = settings.step === undefined ? method.controller : undefined;
    const fixedStep = controller ? undefined : clock.tick;
    const stepperFor = (problem: Problem, sibling?: Stepper): Stepper => {
      const made = implementationOf(method, problem)?.stepper?.({
        problem,
        kernel,
        precision,
        options,
        fixedStep,
        sibling,
      });
      if (!made) throw new Error(`${method.name} does not run inside a kernel.`);
      return made;
    };
    this.plainStepper = stepperFor(switching.problem);
    const stepper = switching.slidingProblem
      ? stepperFor(switching.slidingProblem, this.plainStepper)
      : this.plainStepper;
    this.stepper = stepper;
    this.dynamics = stepper.dynamics;
    const context = { ...base, dynamics: stepper.dynamics };
    this.context = context;
    const { size, dimension } = stepper.dynamics.space;
    const stiffnessDetector =
      controller && options.fallback === "auto" ? new StiffnessDetector(context) : undefined;
    this.stepSize = controller
      ? new ErrorControl(context, controller, controller.order ?? method.order, stiffnessDetector, simulation)
      : FIXED_STEPS;
    [this.now, this.state, this.rate, this.compensation, this.memory] = [
      2,
      size,
      dimension,
      dimension,
      0,
    ].map((n) => kernel.vector(n));
    [this.steps, this.rejected, this.evaluations, this.drift] = [0, 1, 2, 3].map(() => kernel.variable());
  }

  get projects(): boolean {
    return this.stepper.projects;
  }

  begin(point: Evaluation, stageTime: StageTime): void {
    this.memory = this.context.kernel.vector(this.stepper.restart(point, stageTime).memory.length);
    this.restart(point, stageTime);
    this.stepSize.begin(point);
  }

  restart(point: Evaluation, stageTime: StageTime): void {
    for (const { dynamics } of new Set([this.stepper, this.plainStepper]))
      dynamics.restart?.(point, stageTime);
    this.hold(this.stepper.restart(point, stageTime));
  }

  /** Puts the solution somewhere else. A restart must follow. */
  moveTo(now: Instant, state: Vector): void {
    this.now.set(now);
    this.state.set(state);
    this.compensation.set(zeros(this.compensation.components.length));
  }

  limitNextStep(ticks: Expr): void {
    this.stepSize.limitNextStep?.(ticks);
  }

  doubtNextEstimate(): void {
    this.stepSize.doubtNextEstimate?.();
  }

  /** While nothing slides. */
  step(status: Variable, onAccepted: (accepted: Accepted) => void): void {
    this.stepWith(this.plainStepper, status, onAccepted);
  }

  slidingStep(status: Variable, onAccepted: (accepted: Accepted) => void): void {
    this.stepWith(this.stepper, status, onAccepted);
  }

  private stepWith(stepper: Stepper, status: Variable, onAccepted: (accepted: Accepted) => void): void {
    const { kernel, clock, segments, kernelInputs, switching } = this.context;
    const { dynamics } = stepper;
    const { problem, settings } = this.simulation;
    const fixed = this.stepSize === FIXED_STEPS;
    // Only a breakpoint or the end leaves a fixed step's clock between two ticks.
    const now = fixed && !segments.several ? [this.now.value[0], ZERO] : this.now.value;
    const proposal = this.stepSize.propose(now, segments.stop);
    const h = mul(proposal.ticks, clock.tick);
    const from = { state: this.state.value, rate: this.rate.value, memory: this.memory.value };
    const at = (c: Operand): StageTime =>
      segments.stageTime(
        lift(c).value === 1 ? clock.elapsed(proposal.to) : add(clock.elapsed(now), mul(c, h)),
      );

    const step = {
      from,
      h,
      compensation: this.carried(this.compensation),
      control: this.stepSize.control?.(from, at(1), h),
      at,
    };
    const attempt = stepper.attempt(step);
    const stepData = { ...attempt, h, from };
    const fault = firstFault(attempt.fault, this.faultAfter(dynamics, attempt, at(1)));
    const variation =
      switching.features.length > 0
        ? worstVariation(
            switching.features,
            new Tangential(switching.problem, dynamics.space).boundsOver(stepData, at(0), at(1)),
          )
        : ZERO;
    const decision = this.stepSize.adaptStepSize(now, proposal, fault, step, attempt, {
      variation,
      crossesPole: this.crossesPole(step, attempt),
    });
    const { accepted } = decision;
    const keepState = (): void => {
      this.hold(attempt.to);
      this.compensation.set(this.lostIn(step, attempt));
    };

    // A fixed step is never taken back, and nothing reads the state of a member that has failed.
    if (fixed) keepState();
    else this.rejected.set(add(this.rejected.value, select(accepted, 0, 1)));
    if (this.simulation.levels) this.evaluations.set(add(this.evaluations.value, attempt.evaluations));
    status.set(decision.status);
    kernel.when(accepted, () => {
      if (!fixed) keepState();
      attempt.accept?.();
      this.now.set(proposal.to);
      this.steps.set(add(this.steps.value, 1));
      if (problem.rowNames.length > 0)
        this.drift.set(max(this.drift.value, dynamics.drift(attempt.to.state, at(1))));

      const spent = Number.isFinite(settings.maxSteps)
        ? ge(
            this.steps.value,
            kernelInputs.uniform(({ maxSteps }) => maxSteps),
          )
        : FALSE;
      const unfinished = select(spent, codeOf("max_steps"), fixed ? 0 : decision.status);
      const finalStatus = select(and(proposal.arrives, segments.isLast), codeOf("ok"), unfinished);
      onAccepted({
        from: now,
        ticks: proposal.ticks,
        stepData,
        end: attempt.observed,
        startTime: at(0),
        endsSegment: proposal.arrives,
        stageTime: at(1),
        finalStatus,
      });
    });
  }

  /**
   * For fixed steps so cheap that the bookkeeping between them would show: takes many whole steps,
   * short of the last, and checks once after them all. If that fails, single steps find where.
   */
  fixedStepFastPath(): void {
    const { kernel, clock, dynamics, segments } = this.context;
    const { problem, settings } = this.simulation;
    const plain =
      this.stepSize === FIXED_STEPS && !Number.isFinite(settings.maxSteps) && problem.rowNames.length === 0;
    const stepsPerPass = Math.min(
      MOST_STEPS_IN_A_PASS,
      Math.floor(FAST_PATH_OPERATIONS / (4 * operationCount(equationsOf(problem)) + 1)),
    );
    if (this.simulation.levels || !plain || stepsPerPass === 0 || this.memory.components.length > 0) return;

    const [[first], tripped] = [this.now.value, kernel.variable()];
    const passes = min(floor(div(sub(sub(segments.end[0], 0.5), first), stepsPerPass)), FAST_PATH_PASSES);
    const goal = add(first, mul(stepsPerPass, passes));
    kernel.when(and(lt(first, goal), le(tripped.value, 0)), () => {
      const [state, compensation] = [this.state, this.compensation].map((held) => kernel.vector(held.value));
      const [ticks, fault] = [kernel.variable(first), kernel.variable(0)];
      const stageTime = (c: Operand): StageTime =>
        segments.stageTime(add(clock.elapsed([ticks.value, ZERO]), mul(c, clock.tick)));
      const resumed = (): SolverState => ({ ...dynamics.evaluate(state.value, stageTime(0)), memory: [] });
      const takeStep = (): void => {
        const step = {
          from: resumed(),
          h: clock.tick,
          compensation: this.carried(compensation),
          at: stageTime,
        };
        const attempt = this.stepper.attempt(step);
        state.set(attempt.to.state);
        compensation.set(this.lostIn(step, attempt));
        fault.set(max(fault.value, select(dynamics.space.admits(attempt.increment), attempt.fault, 1)));
        ticks.set(add(ticks.value, 1));
      };
      kernel.loop(FAST_PATH_PASSES, () => {
        for (let i = 0; i < stepsPerPass; i++) takeStep();
        return lt(ticks.value, goal);
      });
      const valid = and(le(fault.value, 0), allFinite(dynamics.space.essential(state.value)));
      tripped.set(select(valid, 0, 1));
      kernel.when(valid, () => {
        this.hold(resumed());
        this.compensation.set(compensation.value);
        this.now.set([goal, ZERO]);
        this.steps.set(goal);
      });
    });
  }

  private faultAfter(dynamics: Dynamics, { to, increment, observed }: Attempt, stageTime: StageTime): Expr {
    const { space } = dynamics;
    const bounded = and(
      allFinite(space.essential(to.state)),
      space.admits(increment),
      dynamics.observe(observed, stageTime)(this.context.switching.domain),
    );
    return firstFault(
      faultUnless(bounded, "diverged"),
      faultUnless(dynamics.remainsRegular(to.state, stageTime), "singular"),
    );
  }

  private crossesPole({ from, at }: Step, { to }: Attempt): Expr {
    const { problem, poles } = this.context.switching;
    const [before, after] = [from, to].map(({ state }, c) =>
      bind(paired(problem.state, state), problem.time, at(c)),
    );
    return or(
      ...poles.map(({ factor, matters }) =>
        and(lt(mul(sign(before(factor)), after(factor)), 0), before(matters), after(matters)),
      ),
    );
  }

  private hold({ state, rate, memory }: SolverState): void {
    this.state.set(state);
    this.rate.set(rate);
    this.memory.set(memory);
  }

  private carried(compensation: VectorVariable): Vector {
    return this.compensated ? compensation.value : zeros(compensation.components.length);
  }

  private lostIn({ from, compensation }: Step, { unprojected, increment }: Attempt): Vector {
    return this.context.dynamics.space.lost(from.state, unprojected, plus(increment, compensation));
  }
}
