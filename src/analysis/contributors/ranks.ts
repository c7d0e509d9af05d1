// Spearman's rank correlation.
import { firstWhere } from "../../results/rows.js";
import { sortReals } from "../statistics/sort.js";

/** Measured from their mean. Equal values share the mean of their ranks. */
export function centredRanks(values: Float64Array): Float64Array {
  const sorted = values.slice();
  sortReals(sorted);
  const ranks = new Float64Array(values.length);
  for (let i = 0; i < ranks.length; i++) {
    const value = values[i];
    const below = firstWhere(sorted, (other) => other >= value);
    const upTo = sorted[below + 1] === value ? firstWhere(sorted, (other) => other > value) : below + 1;
    ranks[i] = (below + upTo - values.length) / 2;
  }
  return ranks;
}

/** Of two columns whose means are zero. NaN if either is constant. */
export function correlation(a: Float64Array, b: Float64Array): number {
  let [ab, aa, bb] = [0, 0, 0];
  for (let i = 0; i < a.length; i++) {
    ab += a[i] * b[i];
    aa += a[i] * a[i];
    bb += b[i] * b[i];
  }
  return ab / Math.sqrt(aa * bb);
}
