// Legendre polynomials shifted to [0, 1].

import { filled } from "../linalg/dense.js";
import { legendreValues } from "../linalg/quadrature.js";
import { binomial } from "./derivative-array.js";

/** The integrals from 0 to θ of p_0 … p_(count−1). */
export function legendreIntegrals(theta: number, count: number): number[] {
  const p = legendreValues(theta, count);
  return filled(count, (j) => (j === 0 ? theta : (p[j + 1] - p[j - 1]) / (4 * j + 2)));
}

/** The coefficient of θ^k in p_j. */
export const legendrePower = (j: number, k: number): number =>
  (-1) ** (j + k) * binomial(j, k) * binomial(j + k, k);
