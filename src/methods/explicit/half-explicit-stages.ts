// The stages of a half-explicit step, in the symbols of Tumiotto and Arnold (doi:10.1007/s11044-024-10002-8).
// Stage i lies at Qᵢ = q ∘ exp(Θᵢ), with the velocities Vᵢ and the extra states Zᵢ. Its slopes are Kᵢ for Θ,
// Aᵢ for V and Rᵢ for Z. The multipliers Λᵢ are those that make the NEXT stage's velocity obey the constraints.

import type { Mechanics } from "../../dynamics/mechanical/mechanics.js";
import type { Builder, VectorVariable } from "../../kernel/builder.js";
import { firstFault } from "../../kernel/status.js";
import { VariableGroup } from "../../kernel/variable-group.js";
import type { MechanicalProblem } from "../../problem/mechanical.js";
import type { StateParts } from "../../problem/state-layout.js";
import { domainOf } from "../../symbolic/domain.js";
import type { Expr } from "../../symbolic/expr.js";
import { and, div, eq, mul } from "../../symbolic/expr.js";
import type { Substitution } from "../../symbolic/graph.js";
import { dependsOn, nodesOf, paired } from "../../symbolic/graph.js";
import type { Pivoting, SaddleFactors } from "../../symbolic/linalg/saddle.js";
import { factorSaddle } from "../../symbolic/linalg/saddle.js";
import { entriesOf, mapEntries } from "../../symbolic/linalg/sparse.js";
import type { Vector } from "../../symbolic/vector.js";
import { minus, plus, scaled, zeros } from "../../symbolic/vector.js";
import type { Step } from "../method.js";
import type { HalfExplicitTableau } from "./half-explicit-tableaux.js";
import { forEachStage, lookingAhead, Slopes } from "./stages.js";

const CHEAP: ReadonlySet<string> = new Set([
  "constant",
  "symbol",
  "add",
  "sub",
  "mul",
  "neg",
  "abs",
  "select",
]);

/** The nodes of B that a stage computes at Qᵢ₊₁, and that the next one need not compute again. */
export function reusableNodes({ jacobian, state, time }: MechanicalProblem): Vector {
  const entries = new Set(entriesOf(jacobian).map((entry) => (entry.op === "neg" ? entry.args[0] : entry)));
  return nodesOf([...entries]).filter(
    (node) =>
      node.args.length > 0 &&
      !node.truth &&
      (entries.has(node) || !CHEAP.has(node.op)) &&
      dependsOn([node], [...state, time]),
  );
}

/** What is known of stage i + 1 before the solve of stage i. */
interface Prediction {
  /** Θᵢ₊₁ */
  readonly offset: Vector;
  /** Qᵢ₊₁ */
  readonly Q: Vector;
  /** h Σ aᵢ₊₁,ⱼ Aⱼ over j < i */
  readonly velocityChange: Vector;
  /** The model at Qᵢ₊₁, with the velocity Wᵢ₊₁ = v + that change. */
  readonly at: Substitution;
}

interface Solution {
  /** Aᵢ */
  readonly A: Vector;
  /** Λᵢ */
  readonly multipliers: Vector;
  /** They hold B(Qᵢ₊₁). */
  readonly factors: SaddleFactors;
}

/** The end of the step, which is the stage whose row is b. */
export type StepEnd = Readonly<
  Record<"increment" | "unprojected" | "correction" | "integratedRate" | "stageDifference", Vector>
>;

export interface StageResults extends StepEnd {
  /** (K, A, R) at the stages that b weighs, newest first. */
  readonly slopes: readonly Vector[];
  /** λ⁺ = Σ dᵢ Λᵢ */
  readonly multipliers: Vector;
  readonly fault: Expr;
}

/** The rows that a step passes over, and the force that stands in for theirs. */
export interface Relaxation {
  readonly pivoting: Pivoting;
  readonly heldForce: Vector;
}

export class HalfExplicitStages {
  /** (q, v, z) at the start of the step, and Kahan's compensation for each. */
  private readonly start: StateParts;
  private readonly compensation: StateParts;
  /** Θᵢ, (Qᵢ, Vᵢ, Zᵢ), and the reusable nodes there. */
  private readonly offset: VectorVariable;
  private readonly stage: VectorVariable;
  private readonly reused: VectorVariable;
  private readonly K: Slopes;
  private readonly V: Slopes;
  private readonly A: Slopes;
  private readonly R: Slopes;
  /** Where M and f have values, and where B and β do. */
  private readonly forceDomain: Expr;
  private readonly constraintDomain: Expr;

  /** `rows` are those of the tableau from the second stage on. The first stage is explicit, and is taken here. */
  constructor(
    private readonly kernel: Builder,
    private readonly mechanics: Mechanics,
    private readonly reusable: Vector,
    private readonly tableau: HalfExplicitTableau,
    private readonly rows: readonly (readonly number[])[],
    private readonly step: Step,
    private readonly relaxation: Relaxation | undefined,
  ) {
    const { layout, metric, problem } = mechanics;
    const { from, h } = step;
    const [[a21]] = rows;
    const rate = layout.splitTangent(from.rate);
    this.start = layout.split(from.state);
    this.compensation = layout.splitTangent(step.compensation);
    this.forceDomain = domainOf([...entriesOf(metric), ...problem.force, ...problem.extraRates]);
    this.constraintDomain = domainOf([...entriesOf(problem.jacobian), ...problem.bias]);
    this.offset = kernel.vector(scaled(mul(a21, h), this.start.v));
    this.stage = kernel.vector(mechanics.space.retract(from.state, scaled(mul(a21, h), from.rate)));
    this.reused = kernel.vector(reusable.map(mechanics.at(this.stage.value, step.at(a21))));
    this.K = new Slopes(kernel, rows.length, this.start.v);
    this.V = new Slopes(kernel, tableau.b.length, this.start.v);
    this.A = new Slopes(kernel, rows.length, rate.v);
    this.R = new Slopes(kernel, rows.length, rate.z);
  }

  run(): StageResults {
    const { kernel, mechanics, tableau, step } = this;
    const { layout, space } = mechanics;
    const s = tableau.b.length;
    const multipliers = kernel.vector(scaled(tableau.d[0], step.from.memory));
    const fault = kernel.variable(0);
    const none = layout.tangent({});
    const end = new VariableGroup(kernel, {
      increment: none,
      stageDifference: none,
      unprojected: zeros(space.size),
      correction: zeros(this.start.v.length),
      integratedRate: zeros(this.start.v.length),
    });

    const stages = lookingAhead(this.rows).map((stage, i) => ({ ...stage, d: tableau.d[i + 1] }));
    const work = mechanics.evaluate(step.from.state, step.at(0)).rate;
    forEachStage(kernel, stages, work, ({ c, cNext, aNext, d }, index) => {
      const weights = scaled(step.h, aNext);
      const at = mechanics.at(this.stage.value, step.at(c), paired(this.reusable, this.reused.value));
      this.takeExplicitSlopes(at);
      const next = this.predict(weights, cNext);
      const solution = this.solve(at, next, weights[0]);
      const velocityChange = plus(next.velocityChange, scaled(weights[0], solution.A));
      const defined = and(at(this.forceDomain), next.at(this.constraintDomain));
      fault.set(firstFault(fault.value, mechanics.faultOf(solution.factors, defined)));
      this.A.push(solution.A);
      multipliers.set(plus(multipliers.value, scaled(d, solution.multipliers)));

      const before = this.offsetOfStage();
      const increment = { q: next.offset, v: velocityChange, z: this.R.combine(weights) };
      this.moveToNextStage(next, increment);
      kernel.when(eq(index, s - 2), () =>
        end.set({
          increment: layout.join(increment),
          stageDifference: minus(layout.join(increment), before),
          unprojected: this.stage.value,
          // One Newton step towards g = 0. The factors hold B at the end, so it costs only a solve.
          correction: mechanics.cancel(solution.factors, mechanics.problem.holonomic.map(next.at)),
          integratedRate: this.V.combine(weights),
        }),
      );
    });

    const [K, A, R] = [this.K, this.A, this.R].map(({ values }) => values.slice(-s));
    const slopes = K.map((q, j) => layout.join({ q, v: A[j], z: R[j] }));
    const [correction, integratedRate] = [end.value.correction, end.value.integratedRate].map((q) =>
      layout.tangent({ q }),
    );
    return {
      ...end.value,
      correction,
      integratedRate,
      slopes,
      multipliers: multipliers.value,
      fault: fault.value,
    };
  }

  /** Kᵢ = T⁻¹(Θᵢ) Vᵢ,  Rᵢ = r(Qᵢ, Vᵢ, Zᵢ) */
  private takeExplicitSlopes(at: Substitution): void {
    const { space, extraRates } = this.mechanics.problem;
    const V = this.mechanics.velocities(this.stage.value);
    this.K.push(space.dexpInv(this.offset.value, V));
    this.V.push(V);
    this.R.push(extraRates.map(at));
  }

  /** Θᵢ₊₁ = h Σ aᵢ₊₁,ⱼ Kⱼ,  Qᵢ₊₁ = q ∘ exp(Θᵢ₊₁). The weights are h aᵢ₊₁,ⱼ, newest first. */
  private predict(weights: Vector, cNext: Expr): Prediction {
    const { mechanics, start } = this;
    const offset = this.K.combine(weights);
    const Q = mechanics.problem.space.retract(start.q, plus(offset, this.compensation.q));
    const velocityChange = this.A.combine(weights.slice(1));
    const state = mechanics.layout.join({ ...start, q: Q, v: plus(start.v, velocityChange) });
    return { offset, Q, velocityChange, at: mechanics.at(state, this.step.at(cNext)) };
  }

  /** M Aᵢ + B(Qᵢ)ᵀ Λᵢ = f,  B(Qᵢ₊₁) (Wᵢ₊₁ + h aᵢ₊₁,ᵢ Aᵢ) + β = 0 */
  private solve(at: Substitution, next: Prediction, ownWeight: Expr): Solution {
    const { metric, velocityResiduals, problem } = this.mechanics;
    const { pivoting = this.mechanics.pivoting, heldForce = zeros(metric.length) } = this.relaxation ?? {};
    const factors = factorSaddle(
      {
        mass: mapEntries(metric, at),
        forceRows: mapEntries(problem.jacobian, at),
        rows: mapEntries(problem.jacobian, next.at),
      },
      pivoting,
    );
    const { x, y } = factors.solve(
      minus(problem.force.map(at), heldForce),
      scaled(div(-1, ownWeight), velocityResiduals.map(next.at)),
    );
    return { A: x, multipliers: y, factors };
  }

  /** (Θᵢ, Vᵢ − v, Zᵢ − z) */
  private offsetOfStage(): Vector {
    const { layout } = this.mechanics;
    const { v, z } = layout.split(this.stage.value);
    return layout.join({ q: this.offset.value, v: minus(v, this.start.v), z: minus(z, this.start.z) });
  }

  private moveToNextStage(next: Prediction, increment: StateParts): void {
    const [v, z] = (["v", "z"] as const).map((part) =>
      plus(this.start[part], plus(increment[part], this.compensation[part])),
    );
    this.offset.set(next.offset);
    this.stage.set(this.mechanics.layout.join({ q: next.Q, v, z }));
    this.reused.set(this.reusable.map(next.at));
  }
}
