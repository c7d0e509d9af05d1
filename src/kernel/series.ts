import { add, type Expr, mul, square } from "../symbolic/expr.js";
import { polynomial } from "../symbolic/vector.js";

const TAYLOR_TERMS = 28;

export const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/** Coefficients of the Chebyshev polynomials T₀ … T_degree, moved to [low, high]. */
function chebyshev(degree: number, low: number, high: number): number[][] {
  const [offset, slope] = [-(high + low) / (high - low), 2 / (high - low)];
  const all = [[1], [offset, slope]];
  while (all.length <= degree) {
    const [before, last] = all.slice(-2);
    all.push([...last, 0].map((c, k) => 2 * (offset * c + slope * (last[k - 1] ?? 0)) - (before[k] ?? 0)));
  }
  return all;
}

/**
 * A short polynomial within `tolerance` of a power series on [low, high], by Lanczos economisation:
 * cancel the leading term with a Chebyshev polynomial for as long as the error allows.
 */
export function economised(
  term: (k: number) => number,
  low: number,
  high: number,
  tolerance: number,
): number[] {
  let coefficients = Array.from({ length: TAYLOR_TERMS }, (_, k) => term(k));
  const basis = chebyshev(TAYLOR_TERMS, low, high);
  let error = 0;
  for (let degree = TAYLOR_TERMS - 1; degree > 0; degree--) {
    const weight = coefficients[degree] / basis[degree][degree];
    error += Math.abs(weight);
    if (error > tolerance) break;
    coefficients = coefficients.slice(0, degree).map((c, k) => c - weight * basis[degree][k]);
  }
  return coefficients;
}

/** A long polynomial as even and odd halves, whose chains of operations can overlap. */
export function evaluateSeries(coefficients: readonly number[], x: Expr): Expr {
  if (coefficients.length < 6) return polynomial(coefficients, x);
  const [even, odd] = [0, 1].map((parity) => coefficients.filter((_, k) => k % 2 === parity));
  return add(polynomial(even, square(x)), mul(x, polynomial(odd, square(x))));
}
