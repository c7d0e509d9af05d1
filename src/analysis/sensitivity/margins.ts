// Indices with their 95% intervals, from the sums of groups.
import { hashWord } from "../../sampling/cubes/hash.js";
import { studentQuantile } from "../intervals.js";
import type { GroupedSums, Grouping } from "./grouped-sums.js";

export interface Estimate {
  readonly values: Float64Array;
  /** Half the width of each 95% interval. */
  readonly margins: Float64Array;
}

function* resamples(used: readonly number[], count: number, key: number): Generator<number[]> {
  for (let resample = 0, draw = 0; resample < count; resample++)
    yield used.map(() => used[(hashWord(draw++, key) >>> 1) % used.length]);
}

/** Needs blocks in two groups. Undefined if the variance is zero. */
export function estimateOf(
  { sums, counts, origin }: GroupedSums,
  { estimator, resampling, keys }: Grouping,
): Estimate | undefined {
  const from = (groups: readonly number[], indices: Float64Array): boolean => {
    const total = new Float64Array(estimator.sumCount);
    let count = 0;
    for (const group of groups) {
      count += counts[group];
      for (let k = 0, at = group * total.length; k < total.length; k++) total[k] += sums[at + k];
    }
    return origin !== undefined && estimator.estimate(total, count, origin, indices);
  };
  const used = [...counts.keys()].filter((group) => counts[group] > 0);
  const [values, other, drift, scatter] = [0, 1, 2, 3].map(() => new Float64Array(estimator.terms.length));
  if (!from(used, values)) return undefined;

  // The bootstrap resamples the groups, and the jackknife leaves each out in turn.
  const trials = resampling
    ? resamples(used, resampling.resamples, keys[1])
    : used.map((_, k) => used.toSpliced(k, 1));
  let valid = 0;
  for (const groups of trials) {
    if (!from(groups, other)) continue;
    valid++;
    for (let k = 0; k < values.length; k++) {
      drift[k] += other[k] - values[k];
      scatter[k] += (other[k] - values[k]) ** 2;
    }
  }
  // Resampling n groups gives (n − 1) / n of the variance, and leaving one out a scatter of n / (n − 1) times it.
  const n = used.length;
  const scale = resampling ? n / (n - 1) / (valid - 1) : (n - 1) / n;
  // If the variance vanishes without some group, the others say nothing of the error.
  if (!resampling && valid < n) return { values, margins: scatter.fill(Number.POSITIVE_INFINITY) };
  const factor = studentQuantile(n - 1);
  return {
    values,
    margins: scatter.map((sum, k) => factor * Math.sqrt(scale * Math.max(0, sum - drift[k] ** 2 / valid))),
  };
}
