// Finds the point on the constraints that is nearest to the user's start, in the mass metric.
//
// Damped Newton steps lead to the constraints. A step counts only if the residuals followed their
// linear prediction, so the path cannot jump to another branch of a mechanism. From there, pulls
// along the constraints, each followed by Newton steps, remove what distance is left to remove.
import type { Builder } from "../../kernel/builder.js";
import { pivotTolerance } from "../../kernel/precision.js";
import { faultUnless } from "../../kernel/status.js";
import {
  abs,
  add,
  and,
  clamp,
  div,
  type Expr,
  gt,
  le,
  lt,
  max,
  min,
  mul,
  neg,
  not,
  ONE,
  or,
  select,
  sqrt,
  square,
  sub,
  ZERO,
} from "../../symbolic/expr.js";
import type { Substitution } from "../../symbolic/graph.js";
import { factorSaddle, type SaddleFactors } from "../../symbolic/linalg/saddle.js";
import { mapEntries, type Sparse, times } from "../../symbolic/linalg/sparse.js";
import { choose, dot, minus, scaled, sum, type Vector, zeros } from "../../symbolic/vector.js";
import type { Assembled } from "../dynamics.js";
import type { Linearisation, Manifold } from "../manifold.js";

const MOST_ITERATIONS = 200;
const LEAST_DAMPING = 2 ** -20;
const NOISE_MARGIN = 8;

export interface AssemblyTask {
  readonly manifold: Manifold;
  readonly guess: Vector;
  /** The mass matrix at the guess, which measures distance. */
  readonly mass: Sparse;
  readonly held: ReadonlySet<number>;
  at(point: Vector): Substitution;
}

/** Factors in which held directions cannot move, and rows that have become dependent are passed over. */
export function factorHolding(
  metric: Sparse,
  rows: Sparse,
  held: ReadonlySet<number>,
  tolerance: number,
): SaddleFactors {
  return factorSaddle(
    {
      mass: mapEntries(metric, (entry, i, j) => (held.has(i) || held.has(j) ? ZERO : entry)),
      rows: mapEntries(rows, (entry, _, j) => (held.has(j) ? ZERO : entry)),
    },
    { tolerance, skipLost: true },
  );
}

/** 1 / (G M⁻¹ Gᵀ)ᵢᵢ, roughly: weights that give all squared residuals the same units. */
export function rowWeights({ jacobian, metric }: Pick<Linearisation, "jacobian" | "metric">): Vector {
  const positive = (x: Expr): Expr => select(gt(x, 0), x, 1);
  const mobility = (row: Sparse[number]): Expr =>
    sum([...row].map(([k, g]) => div(square(g), positive(metric[k].get(k) ?? ONE))));
  return jacobian.map((row) => div(1, positive(mobility(row))));
}

function worstRow({ residuals, noise, defined }: Linearisation, weights: Vector, huge: number): Expr {
  let [worst, row] = [ZERO, ZERO];
  for (const [i, residual] of residuals.entries()) {
    const score = select(defined[i], mul(weights[i], square(max(sub(abs(residual), noise[i]), 0))), huge);
    row = select(gt(score, worst), i, row);
    worst = max(worst, score);
  }
  return row;
}

export function assemble(kernel: Builder, { manifold, guess, mass, held, at }: AssemblyTask): Assembled {
  const { space, precision } = manifold;
  const [n, m] = [space.dimension, manifold.residuals.length];
  if (m === 0) return { state: guess, shift: ZERO, unmetRow: ZERO, fault: ZERO };
  const inner = (a: Vector, b: Vector): Expr => dot(a, times(mass, b));
  const first = manifold.linearise(guess, at(guess));
  const weights = rowWeights(first);
  const unmetRow = kernel.variable(worstRow(first, weights, precision.huge));

  // The trial point is base ∘ exp(damping · step). Zero residuals at the base mean that anything goes.
  const base = kernel.vector(guess);
  const baseResiduals = kernel.vector(zeros(m));
  const step = kernel.vector(zeros(n));
  const damping = kernel.variable(1);
  // The nearest point on the constraints so far, and the pull from there.
  const best = kernel.vector(guess);
  const bestDistance = kernel.variable(precision.huge);
  const pull = kernel.vector(zeros(n));
  const reach = kernel.variable(1);

  kernel.loop(MOST_ITERATIONS, () => {
    const [d, old, pulled, omega] = [damping.value, baseResiduals.value, pull.value, reach.value];
    const point = space.retract(base.value, scaled(d, step.value));
    const local = manifold.linearise(point, at(point));
    const factors = factorHolding(local.metric, local.jacobian, held, pivotTolerance(precision));

    const before = dot(weights, old.map(square));
    const surprise = local.residuals.map((g, i) =>
      max(sub(abs(sub(g, mul(sub(1, d), old[i]))), local.noise[i]), 0),
    );
    const predicted = or(
      le(before, 0),
      le(dot(weights, surprise.map(square)), mul(square(mul(0.5, d)), before)),
    );
    // The bound on rounding is an estimate. Just above it, residuals that no longer shrink are rounding too.
    const stalled = and(
      gt(before, 0),
      gt(mul(4, dot(weights, local.residuals.map(square))), before),
      ...local.residuals.map((g, i) => and(local.defined[i], le(abs(g), mul(NOISE_MARGIN, local.noise[i])))),
    );
    const satisfied = or(local.satisfied, stalled);
    const advanced = and(...local.defined, predicted, not(satisfied));

    const towardGuess = space.localCoordinates(point, guess);
    const distance = inner(towardGuess, towardGuess);
    const magnitude = space.magnitude(point);
    const rounding = mul(
      (4 * precision.epsilon) ** 2,
      dot(
        mass.map((row, i) => row.get(i) ?? ZERO),
        magnitude.map(square),
      ),
    );
    const nearer = and(
      satisfied,
      le(distance, add(bestDistance.value, mul(4, sqrt(mul(max(distance, 0), rounding))))),
    );
    const overshot = and(satisfied, not(nearer));

    // The secant rule for the reach: how much of the last pull is left after following it.
    const fresh = factors.solve(times(mass, towardGuess), zeros(m)).x;
    const removed = inner(pulled, minus(pulled, fresh));
    const secant = select(
      gt(removed, 0),
      clamp(div(mul(omega, inner(pulled, pulled)), removed), 0.01, 4),
      omega,
    );
    const settled = and(
      nearer,
      le(inner(fresh, fresh), add(rounding, mul((64 * precision.epsilon) ** 2, distance))),
    );

    best.set(choose(nearer, point, best.value));
    bestDistance.set(select(nearer, distance, bestDistance.value));
    pull.set(choose(nearer, fresh, pulled));
    reach.set(select(nearer, secant, select(overshot, mul(0.25, omega), omega)));
    unmetRow.set(select(advanced, worstRow(local, weights, precision.huge), unmetRow.value));

    const newton = factors.solve(zeros(n), local.residuals.map(neg)).x;
    base.set(choose(satisfied, best.value, choose(advanced, point, base.value)));
    baseResiduals.set(choose(satisfied, zeros(m), choose(advanced, local.residuals, old)));
    step.set(choose(satisfied, scaled(reach.value, pull.value), choose(advanced, newton, step.value)));
    damping.set(select(satisfied, 1, select(advanced, min(mul(2, d), 1), mul(0.25, d))));
    return and(not(settled), gt(min(damping.value, reach.value), LEAST_DAMPING));
  });

  const moved = space.localCoordinates(guess, best.value);
  const fault = faultUnless(lt(bestDistance.value, precision.huge), "not_assembled");
  return { state: best.value, shift: sqrt(dot(moved, moved)), unmetRow: unmetRow.value, fault };
}
