// Takes a mechanism off an unstable equilibrium.

import type { Variable, VectorVariable } from "../../../kernel/builder.js";
import type { Space } from "../../../problem/space.js";
import type { Expr } from "../../../symbolic/expr.js";
import { abs, and, div, gt, le, lt, max, min, mul, select } from "../../../symbolic/expr.js";
import { times } from "../../../symbolic/linalg/sparse.js";
import { dot, largest, scaled, type Vector, zeros } from "../../../symbolic/vector.js";
import type { KernelTarget } from "../../dynamics.js";
import type { DampedStep, Position } from "./damped-step.js";

export const INVERSE_ITERATIONS = 12;
/** Of a coordinate that is zero and has no rounding, which says nothing of its scale. */
const LEAST_NUDGE = 1e-15;
/** The share of the mechanism's size that a nudge may have. */
const MOST_NUDGE = 0.01;

/** A little more than rounding, along the least stable mode. σ must lie just above that mode's rate of growth. */
function nudgeOf({ kernel, precision }: KernelTarget, step: DampedStep, peaks: Vector): Vector {
  const { system, metric, roots, resolution, stops, at } = step;
  const mode = kernel.vector(roots.map((root, i) => div(1.5 + Math.sin(i * i), root)));
  kernel.loop(INVERSE_ITERATIONS, () => {
    const next = system.solve(times(metric, mode.value), zeros(step.change.multipliers.length)).q;
    mode.set(scaled(div(1, max(step.size(next), precision.tiny)), next));
    return undefined;
  });
  const weighted = mode.value.map((entry, i) => mul(abs(entry), roots[i]));
  const rounding = dot(
    weighted,
    resolution.map((least, i) => mul(least, roots[i])),
  );
  const wanted = max(
    mul(precision.epsilon ** -0.25, rounding),
    div(LEAST_NUDGE, max(largest(mode.value), precision.tiny)),
  );
  const extent = step.size(peaks);
  const nudge = scaled(select(gt(extent, 0), min(wanted, mul(MOST_NUDGE, extent)), wanted), mode.value);
  // A bar that stands against its stop can fall only one way.
  return scaled(select(lt(stops.cut(at, nudge).share, 1), -1, 1), nudge);
}

export class Escape {
  /** Where the last nudge was given, and its size. */
  readonly origin: VectorVariable;
  private readonly size: Variable;

  constructor(
    private readonly target: KernelTarget,
    private readonly space: Space,
    start: Vector,
  ) {
    this.origin = target.kernel.vector(start);
    this.size = target.kernel.variable(0);
  }

  /** Whether the last nudge has led nowhere else, so that the instability was a false alarm. */
  hasReturned(step: DampedStep, { q }: Position): Expr {
    const distance = step.size(this.space.localCoordinates(this.origin.value, q));
    return and(gt(this.size.value, 0), le(distance, mul(4, this.size.value)));
  }

  nudge(step: DampedStep, { q, peaks }: Position): Vector {
    const nudge = nudgeOf(this.target, step, peaks);
    this.origin.set(q);
    this.size.set(max(step.size(nudge), this.target.precision.tiny));
    return nudge;
  }
}
