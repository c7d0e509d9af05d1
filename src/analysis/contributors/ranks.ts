// Spearman's rank correlation.
import { firstWhere } from "../../results/rows.js";
import { sortReals } from "../statistics/sort.js";

/** `firstWhere` without its calls, which would take most of the time. */
function countBelow(sorted: Float64Array, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Measured from their mean. Equal values share the mean of their ranks. */
export function centredRanks(values: Float64Array): Float64Array {
  const sorted = values.slice();
  sortReals(sorted);
  const ranks = new Float64Array(values.length);
  for (let i = 0; i < ranks.length; i++) {
    const value = values[i];
    const below = countBelow(sorted, value);
    const isTied = below + 1 < sorted.length && sorted[below + 1] === value;
    const upTo = isTied ? firstWhere(sorted, (other) => other > value) : below + 1;
    ranks[i] = (below + upTo - values.length) / 2;
  }
  return ranks;
}

/** Of two columns whose means are zero. NaN if either is constant. */
export function correlation(a: Float64Array, b: Float64Array): number {
  let ab = 0;
  let aa = 0;
  let bb = 0;
  for (let i = 0; i < a.length; i++) {
    ab += a[i] * b[i];
    aa += a[i] * a[i];
    bb += b[i] * b[i];
  }
  return ab / Math.sqrt(aa * bb);
}
