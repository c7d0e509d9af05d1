import type { Builder } from "../../kernel/builder.js";
import type { Precision } from "../../kernel/precision.js";
import { pivotTolerance } from "../../kernel/precision.js";
import { codeOf, faultUnless } from "../../kernel/status.js";
import type { MechanicalProblem } from "../../problem/mechanical.js";
import { equationsOf } from "../../problem/problem.js";
import type { Space } from "../../problem/space.js";
import type { StateLayout } from "../../problem/state-layout.js";
import { domainOf } from "../../symbolic/domain.js";
import { and, type Expr, mul, neg, select, sub, TRUE, ZERO } from "../../symbolic/expr.js";
import { nodesOf, paired, type Substitution } from "../../symbolic/graph.js";
import { factorSaddle, type Pivoting, type SaddleFactors } from "../../symbolic/linalg/saddle.js";
import { mapEntries, plusGram, type Sparse, times } from "../../symbolic/linalg/sparse.js";
import { largest, plus, type Vector, zeros } from "../../symbolic/vector.js";
import {
  type Assembled,
  bind,
  type Evaluation,
  type Projected,
  type StageTime,
  type StepData,
} from "../dynamics.js";
import { quinticAt, quinticData } from "../hermite.js";
import type { ImplicitDynamics, ImplicitForm } from "../implicit-form.js";
import { Manifold } from "../manifold.js";
import type { MechanicalEquations, MechanicalEvaluation } from "./equations.js";
import { mechanicalForm } from "./implicit-form.js";
import { RedundancyCheck } from "./redundancy-check.js";
import { resetMechanism } from "./reset.js";
import { assembleStart } from "./start.js";

export class Mechanics implements ImplicitDynamics, MechanicalEquations {
  readonly layout: StateLayout;
  readonly space: Space;
  readonly solved: Vector;
  readonly metric: Sparse;
  readonly velocityResiduals: Vector;
  readonly pivoting: Pivoting;
  readonly manifold: Manifold;
  readonly redundancy: RedundancyCheck;
  private readonly domain: Expr;

  constructor(
    readonly problem: MechanicalProblem,
    readonly kernel: Builder,
    readonly precision: Precision,
  ) {
    const { space, mass, jacobian, augmentation, holonomic, bias } = problem;
    this.layout = problem.layout;
    this.space = problem.layout.space;
    this.solved = [
      ...problem.accelerations,
      ...problem.multipliers,
      ...problem.redundant.map(({ multiplier }) => multiplier),
    ];
    this.redundancy = new RedundancyCheck(problem, precision);
    this.metric = plusGram(mass, jacobian, augmentation);
    this.velocityResiduals = plus(times(jacobian, this.velocities(problem.state)), bias);
    this.pivoting = { tolerance: pivotTolerance(precision), firstOptional: problem.firstOptionalRow };
    this.manifold = new Manifold(
      space,
      holonomic,
      jacobian.slice(0, holonomic.length),
      this.metric,
      precision,
    );
    this.domain = domainOf(equationsOf(problem));
  }

  positions(state: Vector): Vector {
    return this.layout.split(state).q;
  }

  velocities(state: Vector): Vector {
    return this.layout.split(state).v;
  }

  /** The rate of the whole state, given its accelerations. `at` is bound to that state. */
  rateWith(accelerations: Vector, state: Vector, at: Substitution): Vector {
    return this.layout.join({
      q: this.velocities(state),
      v: accelerations,
      z: this.problem.extraRates.map(at),
    });
  }

  at(state: Vector, stageTime: StageTime, known: readonly (readonly [Expr, Expr])[] = []): Substitution {
    return bind([...paired(this.problem.state, state), ...known], this.problem.time, stageTime);
  }

  factor(at: Substitution, pivoting = this.pivoting): SaddleFactors {
    return factorSaddle(
      { mass: mapEntries(this.metric, at), rows: mapEntries(this.problem.jacobian, at) },
      pivoting,
    );
  }

  /** The smallest tangent x with B x = −residuals. Rows beyond those given are left as they are. */
  cancel(factors: SaddleFactors, residuals: Vector): Vector {
    const rest = zeros(this.problem.jacobian.length - residuals.length);
    return factors.solve(zeros(this.metric.length), [...residuals.map(neg), ...rest]).x;
  }

  faultOf(factors: SaddleFactors, defined: Expr = TRUE): Expr {
    return select(defined, faultUnless(and(...factors.pivotOk), "singular"), codeOf("diverged"));
  }

  /** Solves  M v' + Bᵀλ = f,  B v' = −κ. `curvature` replaces κ, as stabilised equations do. */
  evaluate(
    state: Vector,
    stageTime: StageTime,
    curvature: Vector = this.problem.curvature,
  ): MechanicalEvaluation {
    const at = this.at(state, stageTime);
    const factors = this.factor(at);
    const kappa = curvature.map(at);
    const { x, y } = factors.solve(this.forceAt(at, factors), kappa.map(neg));
    return {
      state,
      rate: this.rateWith(x, state, at),
      multipliers: y.map((value, i) => sub(value, mul(this.problem.augmentation[i], kappa[i]))),
      fault: this.faultOf(factors, at(this.domain)),
      factors,
      augmented: y,
    };
  }

  consistent(state: Vector, stageTime: StageTime): MechanicalEvaluation {
    // Both solves are at the same q, so they are the same factors.
    return this.evaluate(
      this.withVelocitiesOn(this.factor(this.at(state, stageTime)), state, stageTime),
      stageTime,
    );
  }

  project(state: Vector, stageTime: StageTime): Projected {
    const { layout } = this;
    const at = (q: Vector): Substitution => this.at(layout.with(state, { q }), stageTime);
    const moved = this.manifold.project(this.kernel, this.positions(state), at, this.pivoting);
    return {
      state: layout.with(state, { q: moved.state }),
      correction: layout.tangent({ q: moved.correction }),
      fault: moved.fault,
    };
  }

  afterJump(state: Vector, stageTime: StageTime): Projected {
    const discrete = stageTime.discrete?.map(([name]) => name) ?? [];
    const canJump = nodesOf(this.problem.holonomic).some((node) => node.truth || discrete.includes(node));
    return canJump
      ? this.project(state, stageTime)
      : { state, correction: this.layout.tangent({}), fault: ZERO };
  }

  reset(state: Vector, targets: Vector, values: Vector, stageTime: StageTime): Omit<Projected, "correction"> {
    return resetMechanism(
      { kernel: this.kernel, precision: this.precision },
      this,
      state,
      { targets, values },
      stageTime,
    );
  }

  assemble(stageTime: StageTime): Assembled {
    const { kernel, precision } = this;
    return assembleStart(
      { kernel, precision },
      this,
      stageTime,
      (other) => new Mechanics(other, kernel, precision),
    );
  }

  remainsRegular(state: Vector, stageTime: StageTime): Expr {
    return this.at(state, stageTime)(this.redundancy.all);
  }

  drift(state: Vector, stageTime: StageTime): Expr {
    const { holonomic, redundant, firstOptionalRow } = this.problem;
    const others = redundant.map(({ position, velocity }) => position ?? velocity);
    return largest(
      [...holonomic, ...this.velocityResiduals.slice(holonomic.length, firstOptionalRow), ...others].map(
        this.at(state, stageTime),
      ),
    );
  }

  denseOutput(stepData: StepData): readonly Vector[] {
    return quinticData(this.problem, stepData);
  }

  interpolate(dense: readonly Vector[], theta: Expr): Vector {
    return quinticAt(this.problem, dense, theta);
  }

  observe({ state, rate, multipliers }: Evaluation, stageTime: StageTime): Substitution {
    return this.at(
      state,
      stageTime,
      paired(this.solved, [
        ...this.layout.splitTangent(rate).v,
        ...multipliers,
        ...zeros(this.problem.redundant.length),
      ]),
    );
  }

  implicitForm(): ImplicitForm<MechanicalEvaluation> {
    return mechanicalForm(this);
  }

  /** The state in which a jump of the velocities is worked out. */
  forImpulse(state: Vector, _stageTime: StageTime): Vector {
    return state;
  }

  /** The force that goes with these factors. */
  protected forceAt(at: Substitution, _factors: SaddleFactors): Vector {
    return this.problem.force.map(at);
  }

  withVelocitiesOn(factors: SaddleFactors, state: Vector, stageTime: StageTime): Vector {
    const change = this.cancel(factors, this.velocityResiduals.map(this.at(state, stageTime)));
    return this.layout.with(state, { v: plus(this.velocities(state), change) });
  }
}
