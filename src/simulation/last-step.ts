import type { Dynamics, Moment, Stride } from "../dynamics/dynamics.js";
import type { Builder, Variable, VectorVariable } from "../kernel/builder.js";
import { add, type Expr, isConstant, mul, ONE } from "../symbolic/expr.js";
import type { Vector } from "../symbolic/vector.js";
import type { Clock, Instant } from "./clock.js";
import type { Segments } from "./segments.js";

/** The last accepted step, kept in variables while outputs look inside it. Places in it run from 0 to 1. */
export class LastStep {
  readonly from: VectorVariable;
  readonly ticks: Variable;
  /** Where the run ends in it, if `stop_when` is met; otherwise 1. */
  readonly limit: Variable;
  private dense: (Variable | Expr)[][] = [];

  constructor(
    private readonly kernel: Builder,
    private readonly dynamics: Dynamics,
    private readonly clock: Clock,
    private readonly segments: Segments,
  ) {
    this.from = kernel.vector(2);
    this.ticks = kernel.variable();
    this.limit = kernel.variable();
  }

  /** Before the first step: one of no length, whose end is the start. */
  begin(): void {
    this.limit.set(ONE);
  }

  keep(from: Instant, ticks: Expr, stride: Stride): void {
    this.from.set(from);
    this.ticks.set(ticks);
    const stored = (value: Expr): Variable | Expr =>
      isConstant(value) ? value : this.kernel.variable(value);
    this.dense = this.dynamics.denseOutput(stride).map((vector) => vector.map(stored));
  }

  state(theta: Expr): Vector {
    const dense = this.dense.map((vector) => vector.map((entry) => ("set" in entry ? entry.value : entry)));
    return this.dynamics.interpolate(dense, theta);
  }

  /** The fraction of the result may exceed 1. */
  instant(theta: Expr): Instant {
    const [ticks, fraction] = this.from.value;
    return [ticks, add(fraction, mul(theta, this.ticks.value))];
  }

  moment(theta: Expr): Moment {
    return this.segments.moment(this.clock.elapsed(this.instant(theta)));
  }
}
