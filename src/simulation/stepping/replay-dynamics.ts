import {
  type Assembled,
  bind,
  type Dynamics,
  type Evaluation,
  type Projected,
  type StageTime,
} from "../../dynamics/dynamics.js";
import { cubicAt, cubicData } from "../../dynamics/hermite.js";
import type { Builder, Variable } from "../../kernel/builder.js";
import type { LinearProblem } from "../../problem/linear.js";
import { euclidean, type Space } from "../../problem/space.js";
import { add, div, type Expr, floor, mul, sub, TRUE, ZERO } from "../../symbolic/expr.js";
import { paired, type Substitution } from "../../symbolic/graph.js";
import { scaled, type Vector, zeros } from "../../symbolic/vector.js";
import type { KernelInputs } from "../host/kernel-inputs.js";
import { FIELDS, type Field, LANES, SLOTS, slotWidth } from "../host/ring.js";

export interface Slot {
  field(name: Field): Expr;
  /** The coefficients of 1, θ, θ², … in the state. */
  readonly powers: readonly Vector[];
}

/** A solution that is read, not computed. The state is x, then x', so that outputs can use both. */
export class ReplayDynamics implements Dynamics {
  readonly space: Space;
  readonly solved: Vector;
  readonly denseOutput = cubicData;
  readonly interpolate = cubicAt;
  readonly remainsRegular = (): Expr => TRUE;
  /** The pieces that have been taken. */
  readonly taken: Variable;
  private readonly width: number;
  private ring: Expr | undefined;

  constructor(
    readonly problem: LinearProblem,
    private readonly degree: number,
    private readonly kernel: Builder,
    private readonly kernelInputs: KernelInputs,
  ) {
    this.space = euclidean(2 * problem.state.length);
    this.solved = problem.rates;
    this.taken = kernel.variable();
    this.width = slotWidth(problem.state.length, degree);
  }

  /** The next piece. */
  slot(): Slot {
    const { kernel, kernelInputs, width, degree } = this;
    // Made at first use, after every other section, so that the rings come last in the table.
    this.ring ??= add(
      kernelInputs.section(() => new Float64Array(LANES * SLOTS * width)),
      kernelInputs.input(() => ({ kind: "lane", lanes: LANES, stride: SLOTS * width })),
    );
    const taken = this.taken.value;
    const first = add(this.ring, mul(width, sub(taken, mul(SLOTS, floor(div(taken, SLOTS))))));
    const field = (name: Field): Expr => kernel.lookup(add(first, FIELDS.indexOf(name)));
    const n = this.problem.state.length;
    const rows = Array.from({ length: degree + 1 }, (_, k) =>
      this.problem.state.map((_, i) => kernel.lookup(add(first, FIELDS.length + k * n + i))),
    );
    const h = field("h");
    return {
      field,
      powers: rows.map((row, k) => [...row, ...scaled(div(k + 1, h), rows[k + 1] ?? zeros(n))]),
    };
  }

  evaluate(state: Vector): Evaluation {
    return { state, rate: zeros(state.length), multipliers: [], fault: ZERO };
  }

  /** The solver has made the start of the next piece consistent. */
  consistent(): Evaluation {
    const { powers, field } = this.slot();
    return { ...this.evaluate(powers[0]), fault: field("fault") };
  }

  assemble(): Assembled {
    const { powers, field } = this.slot();
    return { state: powers[0], shift: field("shift"), unmetRow: ZERO, fault: field("fault") };
  }

  project(state: Vector): Projected {
    return { state, correction: zeros(state.length), fault: ZERO };
  }

  drift(): Expr {
    return this.slot().field("drift");
  }

  observe({ state }: Evaluation, stageTime: StageTime): Substitution {
    const { problem } = this;
    return bind(paired([...problem.state, ...problem.rates], state), problem.time, stageTime);
  }
}
