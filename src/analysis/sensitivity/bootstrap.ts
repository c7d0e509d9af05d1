// A bootstrap in bounded memory. Blocks are dealt at random into groups, each of which keeps its own sums,
// and the groups are resampled. With no more blocks than groups it is the ordinary bootstrap.
import { axisKeys, hashWord } from "../../sampling/cubes/hash.js";
import { studentQuantile } from "../intervals.js";
import type { Estimator } from "./estimator.js";

export interface Resampling {
  readonly groups: number;
  readonly resamples: number;
  readonly seed: number;
}

export interface Estimate {
  readonly values: Float64Array;
  /** Half the width of each 95% interval. */
  readonly margins: Float64Array;
}

/** No design has this dimension, so the bootstrap's draws are independent of the samples. */
const BOOTSTRAP_DIMENSION = 2 ** 31 - 1;

/** The sums of one quantity: an output, or a recorded value at one time. */
export interface GroupedSums {
  /** Blocks added, in all and by group. */
  count: number;
  readonly counts: Float64Array;
  /** [group × sum], about `origin`. */
  readonly sums: Float64Array;
  origin?: Float64Array;
}

export class Bootstrap {
  private readonly keys: Int32Array;

  constructor(
    readonly estimator: Estimator,
    readonly resampling: Resampling,
  ) {
    this.keys = axisKeys(resampling.seed, BOOTSTRAP_DIMENSION, 2);
  }

  empty(): GroupedSums {
    const { groups } = this.resampling;
    return {
      count: 0,
      counts: new Float64Array(groups),
      sums: new Float64Array(groups * this.estimator.sumCount),
    };
  }

  /** A block that holds a NaN is left out. */
  add(into: GroupedSums, y: Float64Array, block: number): void {
    for (let row = 0; row < y.length; row++) if (Number.isNaN(y[row])) return;
    // Each round of the deal starts at a random group: a fixed stride through Sobol points is no fair sample.
    const { groups } = this.resampling;
    const group = (block + (hashWord(Math.floor(block / groups), this.keys[0]) >>> 1)) % groups;
    into.origin ??= this.estimator.originOf(y, block);
    this.estimator.add(y, block, into.origin, into.sums, group * this.estimator.sumCount);
    into.counts[group]++;
    into.count++;
  }

  merge(earlier: GroupedSums, later: GroupedSums): GroupedSums {
    if (!earlier.origin || !later.origin) return later.origin ? later : earlier;
    const { sumCount } = this.estimator;
    const sums = later.sums.slice();
    for (const [group, count] of later.counts.entries())
      if (count > 0)
        this.estimator.shift(sums.subarray(group * sumCount), count, later.origin, earlier.origin);
    for (let k = 0; k < sums.length; k++) sums[k] += earlier.sums[k];
    const counts = earlier.counts.map((count, group) => count + later.counts[group]);
    return { count: earlier.count + later.count, counts, sums, origin: earlier.origin };
  }

  /** Needs blocks in two groups. Undefined if the variance is zero. */
  estimate(grouped: GroupedSums): Estimate | undefined {
    const used = [...grouped.counts.keys()].filter((group) => grouped.counts[group] > 0);

    const [values, resampled, drift, scatter] = [0, 1, 2, 3].map(
      () => new Float64Array(this.estimator.terms.length),
    );
    if (!this.estimateFrom(grouped, used, values)) return undefined;

    let valid = 0;
    const drawn = [...used];
    for (let resample = 0, draw = 0; resample < this.resampling.resamples; resample++) {
      for (let i = 0; i < used.length; i++)
        drawn[i] = used[(hashWord(draw++, this.keys[1]) >>> 1) % used.length];
      if (!this.estimateFrom(grouped, drawn, resampled)) continue;
      valid++;
      for (let k = 0; k < values.length; k++) {
        drift[k] += resampled[k] - values[k];
        scatter[k] += (resampled[k] - values[k]) ** 2;
      }
    }
    // Resampling n groups gives (n − 1) / n of the variance.
    const factor = studentQuantile(used.length - 1) * Math.sqrt(used.length / (used.length - 1));
    const margins = scatter.map(
      (sum, k) => factor * Math.sqrt(Math.max(0, sum - drift[k] ** 2 / valid) / (valid - 1)),
    );
    return { values, margins };
  }

  private estimateFrom(
    { sums, counts, origin }: GroupedSums,
    groups: readonly number[],
    indices: Float64Array,
  ): boolean {
    const total = new Float64Array(this.estimator.sumCount);
    let count = 0;
    for (const group of groups) {
      count += counts[group];
      for (let k = 0, at = group * total.length; k < total.length; k++) total[k] += sums[at + k];
    }
    return origin !== undefined && this.estimator.estimate(total, count, origin, indices);
  }
}
