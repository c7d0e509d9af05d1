import type { Columns } from "./solver.js";

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** The root mean square difference. It is infinite if a value is missing or not a number. */
export function rmsError(found: Columns, exact: Columns): number {
  const differences = exact.flatMap((column, k) => column.map((value, i) => found[k]?.[i] - value));
  const error = Math.hypot(...differences) / Math.sqrt(differences.length);
  return Number.isNaN(error) ? Number.POSITIVE_INFINITY : error;
}
