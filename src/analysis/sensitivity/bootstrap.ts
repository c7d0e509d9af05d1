// A bootstrap in bounded memory. Blocks are dealt at random into groups, each of which keeps its own sums,
// and the groups are resampled. With no more blocks than groups it is the ordinary bootstrap.
import { axisKeys, hashWord } from "../../sampling/cubes/hash.js";
import { studentQuantile } from "../intervals.js";
import type { Accumulator, Estimator } from "./estimator.js";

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

/** The running sums of one quantity: an output, or a recorded value at one time. */
export class GroupedSums {
  /** Blocks added. */
  count = 0;
  private accumulator: Accumulator | undefined;
  private readonly sums: Float64Array;
  private readonly counts: Float64Array;
  private readonly keys: Int32Array;

  constructor(
    private readonly estimator: Estimator,
    private readonly resampling: Resampling,
  ) {
    this.sums = new Float64Array(resampling.groups * estimator.sumCount);
    this.counts = new Float64Array(resampling.groups);
    this.keys = axisKeys(resampling.seed, BOOTSTRAP_DIMENSION, 2);
  }

  /** A block that holds a NaN is left out. */
  add(y: Float64Array, block: number): void {
    for (let row = 0; row < y.length; row++) if (Number.isNaN(y[row])) return;
    // Each round of the deal starts at a random group: a fixed stride through Sobol points is no fair sample.
    const { groups } = this.resampling;
    const group = (this.count + (hashWord(Math.floor(this.count / groups), this.keys[0]) >>> 1)) % groups;
    this.accumulator ??= this.estimator.start(y, block);
    this.accumulator.add(y, block, this.sums, group * this.estimator.sumCount);
    this.counts[group]++;
    this.count++;
  }

  /** Needs two blocks. Undefined if the variance is zero. */
  estimate(): Estimate | undefined {
    const used = [...this.counts.keys()].filter((group) => this.counts[group] > 0);
    const [values, resampled, drift, scatter] = [0, 1, 2, 3].map(
      () => new Float64Array(this.estimator.terms.length),
    );
    if (!this.estimateFrom(used, values)) return undefined;

    let valid = 0;
    const drawn = [...used];
    for (let resample = 0, draw = 0; resample < this.resampling.resamples; resample++) {
      for (let i = 0; i < used.length; i++)
        drawn[i] = used[(hashWord(draw++, this.keys[1]) >>> 1) % used.length];
      if (!this.estimateFrom(drawn, resampled)) continue;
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

  private estimateFrom(groups: readonly number[], indices: Float64Array): boolean {
    const { sums } = this;
    const total = new Float64Array(this.estimator.sumCount);
    let count = 0;
    for (const group of groups) {
      count += this.counts[group];
      for (let k = 0, at = group * total.length; k < total.length; k++) total[k] += sums[at + k];
    }
    return this.accumulator?.estimate(total, count, indices) ?? false;
  }
}
