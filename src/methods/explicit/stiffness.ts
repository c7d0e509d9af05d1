import type { Tableau } from "./tableau.js";

/** h|λ| from which stability rather than accuracy sets the step. An undamped mode is held at about 1.2. */
const STIFF = 0.9;

/**
 * For y' = λy, the last stage (also at the end of the step) differs from the result by P(hλ) y, and the
 * error estimate is E(hλ) y. |P/E| falls as h|λ| grows, so the two tell h|λ| with no further evaluation.
 * This is |P/E| where stiffness begins.
 */
export function stiffRatio({ a, b, error = [], stiffFrom = STIFF }: Tableau): number {
  // Each stage as a polynomial in z = hλ.
  const stages: number[][] = [];
  const timesZ = (weights: readonly number[]): number[] => [
    0,
    ...Array.from({ length: b.length + 1 }, (_, k) =>
      weights.reduce((sum, w, j) => sum + w * (stages[j][k] ?? 0), 0),
    ),
  ];
  for (const row of [[], ...a, b]) stages.push(timesZ(row).with(0, 1));
  const modulus = (powers: readonly number[]): number =>
    Math.hypot(
      ...[0, 1].map((parity) =>
        powers.reduce((sum, c, k) => sum + (k % 2 === parity ? c * stiffFrom ** k * (-1) ** (k >> 1) : 0), 0),
      ),
    );
  const [last, end] = stages.slice(-2);
  return modulus(end.map((c, k) => c - last[k])) / modulus(timesZ(error));
}
