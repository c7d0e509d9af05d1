import type { Builder } from "../kernel/builder.js";
import { newton } from "../kernel/numerics/newton.js";
import type { Precision } from "../kernel/precision.js";
import { faultUnless, firstFault } from "../kernel/status.js";
import type { Space } from "../problem/space.js";
import { roundingScale } from "../symbolic/derivative.js";
import { domainOf } from "../symbolic/domain.js";
import { abs, add, and, type Expr, finite, gt, le, mul, neg, or, ZERO } from "../symbolic/expr.js";
import type { Substitution } from "../symbolic/graph.js";
import { factorSaddle, type Pivoting } from "../symbolic/linalg/saddle.js";
import { entriesOf, mapEntries, type Sparse } from "../symbolic/linalg/sparse.js";
import { largest, plus, sum, type Vector, zeros } from "../symbolic/vector.js";
import type { Projected } from "./dynamics.js";

const MOST_NEWTON_PASSES = 10;

/** The constraints linearised at one point. */
export interface Linearisation {
  readonly residuals: Vector;
  readonly jacobian: Sparse;
  readonly metric: Sparse;
  /** The residuals that rounding alone can cause. */
  readonly noise: Vector;
  /** Whether each row could be evaluated. */
  readonly defined: Vector;
  /** Whether only rounding is left of each row, and of all. */
  readonly met: Vector;
  readonly satisfied: Expr;
}

/** The points where some residuals vanish, with a metric that says which is nearest. */
export class Manifold {
  private readonly scales: Vector;
  private readonly domains: Vector;

  constructor(
    readonly space: Space,
    readonly residuals: Vector,
    private readonly jacobian: Sparse,
    private readonly metric: Sparse,
    readonly precision: Precision,
  ) {
    this.scales = residuals.map(roundingScale());
    this.domains = residuals.map((residual, i) => domainOf([residual, ...entriesOf([jacobian[i]])]));
  }

  /** `at` puts the point into the model's expressions. */
  linearise(point: Vector, at: Substitution): Linearisation {
    const { epsilon, tiny } = this.precision;
    const residuals = this.residuals.map(at);
    const jacobian = mapEntries(this.jacobian, at);
    // A row such as y = 0 has no rounding of its own, but a trace of the other rows' reaches it.
    const leak = mul(Math.sqrt(epsilon), largest(this.space.magnitude(point)));
    const noise = this.scales.map((scale, i) =>
      add(mul(4 * epsilon, add(at(scale), mul(leak, sum([...jacobian[i].values()].map(abs))))), tiny),
    );
    const defined = this.domains.map((domain, i) => and(at(domain), finite(residuals[i])));
    const met = residuals.map((residual, i) => and(defined[i], le(abs(residual), noise[i])));
    const metric = mapEntries(this.metric, at);
    return { residuals, jacobian, metric, noise, defined, met, satisfied: and(...met) };
  }

  /** The shortest tangent that cancels the residuals to first order. */
  newtonStep(
    { residuals, jacobian, metric, defined }: Linearisation,
    pivoting: Pivoting,
  ): Omit<Projected, "state"> & { readonly compliant: Vector } {
    const factors = factorSaddle({ mass: metric, rows: jacobian }, pivoting);
    const regular = pivoting.skipLost ? [] : factors.pivotOk;
    return {
      compliant: factors.rowPivots.map((pivot, i) => gt(pivoting.compliance?.(i, pivot) ?? ZERO, 0)),
      correction: factors.solve(zeros(metric.length), residuals.map(neg)).x,
      fault: firstFault(faultUnless(and(...defined), "diverged"), faultUnless(and(...regular), "singular")),
    };
  }

  /** Newton's method from a point that is already close. */
  project(
    kernel: Builder,
    start: Vector,
    at: (point: Vector) => Substitution,
    pivoting: Pivoting,
    mostPasses = MOST_NEWTON_PASSES,
  ): Projected {
    const none = zeros(this.space.dimension);
    if (this.residuals.length === 0) return { state: start, correction: none, fault: ZERO };
    const total = kernel.vector(none);
    const { point: state, fault } = newton(kernel, start, mostPasses, (point) => {
      const local = this.linearise(point, at(point));
      const { correction, fault, compliant } = this.newtonStep(local, pivoting);
      const converged = and(...local.met.map((met, i) => or(met, compliant[i])));
      total.set(plus(total.value, correction));
      return { next: this.space.retract(point, correction), converged, fault };
    });
    return { state, correction: total.value, fault };
  }
}
