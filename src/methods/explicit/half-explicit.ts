// Half-explicit Runge-Kutta methods (Tumiotto and Arnold, doi:10.1007/s11044-024-10002-8). Each stage
// takes the multipliers that make the NEXT stage's velocity obey the constraints. That needs one
// linear solve, and neither a Newton iteration nor second derivatives of the constraints.

import type { StageTime } from "../../dynamics/dynamics.js";
import type { MechanicalEvaluation } from "../../dynamics/mechanical/equations.js";
import { Mechanics } from "../../dynamics/mechanical/mechanics.js";
import { DepartingMechanics } from "../../dynamics/mechanical/singular/branch.js";
import { guided } from "../../dynamics/mechanical/singular/guide.js";
import type { PassingMechanics } from "../../dynamics/mechanical/singular/passing-mechanics.js";
import { mayTurnSingular } from "../../dynamics/mechanical/singular/regularity.js";
import { firstFault } from "../../kernel/status.js";
import type { MechanicalProblem } from "../../problem/mechanical.js";
import { abs, max, mul } from "../../symbolic/expr.js";
import { factorSaddle } from "../../symbolic/linalg/saddle.js";
import { mapEntries, times, transposed } from "../../symbolic/linalg/sparse.js";
import { combination, minus, type Vector } from "../../symbolic/vector.js";
import { halfExplicitDae } from "../dae/half-explicit.js";
import type {
  Attempt,
  ErrorEstimate,
  Method,
  SolverState,
  Step,
  Stepper,
  StepperContext,
} from "../method.js";
import { embeddedError } from "./embedded-error.js";
import { tangential } from "./half-explicit-error.js";
import type { StageResults } from "./half-explicit-stages.js";
import { HalfExplicitStages, reusableNodes } from "./half-explicit-stages.js";
import type { HalfExplicitTableau } from "./half-explicit-tableaux.js";
import { nearSingularPose } from "./singular-steps.js";

interface End extends Pick<Attempt, "to" | "correction" | "fault"> {
  readonly observed: MechanicalEvaluation;
}

class HalfExplicit implements Stepper {
  readonly dynamics: Mechanics;
  readonly projects: boolean;
  private readonly reusable: Vector;
  /** The same dynamics, if steps may pass singular poses. */
  private readonly passing: PassingMechanics | undefined;

  constructor(
    private readonly tableau: HalfExplicitTableau,
    private readonly context: StepperContext<MechanicalProblem>,
  ) {
    const { problem, kernel, precision, options, fixedStep, sibling } = context;
    const passes = !fixedStep && options.stabilization === "post" && mayTurnSingular(problem);
    const shared = sibling instanceof HalfExplicit ? sibling.passing?.passage : undefined;
    this.passing = passes ? new DepartingMechanics(problem, kernel, precision, shared) : undefined;
    this.dynamics = this.passing ?? new Mechanics(problem, kernel, precision);
    this.projects = options.stabilization !== "none";
    this.reusable = reusableNodes(problem);
  }

  /** Without projection a step starts from the last one's λ⁺. With it, from the exact multipliers. */
  restart(point: MechanicalEvaluation): SolverState {
    return { ...point, memory: this.projects ? [] : point.augmented };
  }

  attempt(step: Step): Attempt {
    const { tableau, dynamics } = this;
    const rows = [...tableau.a, tableau.b, ...(tableau.extra && !this.projects ? [tableau.extra] : [])];
    const stages = new HalfExplicitStages(
      this.context.kernel,
      dynamics,
      this.reusable,
      tableau,
      rows,
      step,
      this.passing?.passage.relaxation(dynamics.pivoting),
    ).run();
    const end = this.projects
      ? this.projectedEnd(
          this.passing ? guided(this.passing, stages, step.h, step.at(1)) : stages,
          step.at(1),
        )
      : this.plainEnd(stages, step.at(1));
    const { increment, unprojected, integratedRate } = stages;
    const attempt = {
      ...end,
      increment,
      unprojected,
      integratedRate,
      quartic: tableau.quartic && this.integral(tableau.quartic, step, stages, end.observed),
      evaluations: rows.length,
      error: this.error(step, stages, end.observed),
    };
    if (!this.passing || !tableau.error) return attempt;
    const difference = this.integral(tableau.error, step, stages, end.observed);
    return nearSingularPose(this.passing, step, attempt, difference);
  }

  private projectedEnd(stages: StageResults, stageTime: StageTime): End {
    const { dynamics } = this;
    const { unprojected, correction } = stages;
    const moved =
      this.context.options.stabilization === "projection"
        ? dynamics.project(unprojected, stageTime)
        : { state: dynamics.space.retract(unprojected, correction), correction, fault: stages.fault };
    const observed = dynamics.consistent(moved.state, stageTime);
    const fault = firstFault(stages.fault, moved.fault, observed.fault);
    return { to: this.restart(observed), observed, correction: moved.correction, fault };
  }

  /** The next step starts with the acceleration M⁻¹(f − Bᵀλ⁺). */
  private plainEnd({ unprojected: state, multipliers, fault }: StageResults, stageTime: StageTime): End {
    const { dynamics } = this;
    const { jacobian, force } = dynamics.problem;
    const observed = dynamics.evaluate(state, stageTime);
    const at = dynamics.at(state, stageTime);
    const reaction = times(transposed(mapEntries(jacobian, at), force.length), multipliers);
    const mass = factorSaddle({ mass: mapEntries(dynamics.metric, at), rows: [] }, dynamics.pivoting);
    const rate = dynamics.rateWith(mass.solve(minus(force.map(at), reaction), []).x, state, at);
    return {
      to: { state, rate, memory: multipliers },
      observed,
      correction: dynamics.layout.tangent({}),
      fault: firstFault(fault, observed.fault),
    };
  }

  /** h Σ wⱼ (K, A, R)ⱼ, over the stages and the end of the step. */
  private integral(
    weights: readonly number[],
    { h }: Step,
    stages: StageResults,
    end: MechanicalEvaluation,
  ): Vector {
    const newestFirst = weights.toReversed().map((weight) => mul(weight, h));
    return combination(newestFirst, [
      this.dynamics.space.dexpInv(stages.increment, end.rate),
      ...stages.slopes,
    ]);
  }

  private error(step: Step, stages: StageResults, end: MechanicalEvaluation): ErrorEstimate | undefined {
    const { layout } = this.dynamics;
    const { increment, stageDifference } = stages;
    const magnitude = (): Vector => {
      const [before, after] = [step.from, end].map(({ state }) => layout.split(state));
      const [v, z] = (["v", "z"] as const).map((part) =>
        before[part].map((x, i) => max(abs(x), abs(after[part][i]))),
      );
      return layout.join({ q: layout.splitTangent(increment).q.map(abs), v, z });
    };
    return embeddedError(
      this.tableau,
      (weights) => tangential(this.dynamics, this.integral(weights, step, stages, end), end, step.at(1)),
      () => ({ stageDifference, magnitude: magnitude() }),
    );
  }
}

export const halfExplicit = (name: string, summary: string, tableau: HalfExplicitTableau): Method => ({
  name,
  summary,
  order: tableau.order,
  options: {},
  stabilizations: ["post", "projection", "none"],
  controller: tableau.error && { safety: 0.8, shrink: 0.2, grow: 5 },
  forms: {
    mechanical: {
      takesExtraStates: true,
      takesRestraints: () => true,
      stepper: (context) => new HalfExplicit(tableau, context),
    },
    dae: halfExplicitDae(name, tableau),
  },
});
