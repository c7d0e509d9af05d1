// Sums over a design's blocks in bounded memory. Blocks are put in groups, each of which keeps its own sums, and an index's
// interval comes from how it changes with the groups that count.
import { axisKeys, hashWord } from "../../sampling/cubes/hash.js";
import { groupWidth, MOST_GROUPS } from "../consecutive.js";
import type { Estimator } from "./estimator.js";

/** The sums of one quantity: an output, or a recorded value at one time. */
export interface GroupedSums {
  /** Blocks added, in all and by group. */
  count: number;
  readonly counts: Float64Array;
  /** [group × sum], about `origin`. */
  readonly sums: Float64Array;
  origin?: Float64Array;
  /** The blocks in a group, if groups are consecutive. */
  readonly width?: number;
}

/** Independent blocks are dealt at random into groups, which are resampled. With no more blocks than groups that is the ordinary bootstrap. */
export interface Resampling {
  readonly groups: number;
  readonly resamples: number;
  readonly seed: number;
}

/** No design has this dimension, so the bootstrap's draws are independent of the samples. */
const BOOTSTRAP_DIMENSION = 2 ** 31 - 1;

export class Grouping {
  readonly groups: number;
  /** For the deal, and for the resamples. */
  readonly keys: Int32Array;

  /** Without `resampling`, groups are consecutive. */
  constructor(
    readonly estimator: Estimator,
    readonly resampling?: Resampling,
  ) {
    this.groups = resampling?.groups ?? MOST_GROUPS;
    this.keys = axisKeys(resampling?.seed ?? 0, BOOTSTRAP_DIMENSION, 2);
  }

  /** For blocks below `end`. */
  empty(end: number): GroupedSums {
    const { groups } = this;
    const width = this.resampling ? undefined : groupWidth(end);
    return {
      count: 0,
      counts: new Float64Array(groups),
      sums: new Float64Array(groups * this.estimator.sumCount),
      width,
    };
  }

  /** A block that holds a NaN is left out. */
  add(into: GroupedSums, y: Float64Array, block: number): void {
    for (let row = 0; row < y.length; row++) if (Number.isNaN(y[row])) return;
    const { groups } = this;
    // Each round of the deal starts at a random group.
    const group = into.width
      ? Math.floor(block / into.width)
      : (block + (hashWord(Math.floor(block / groups), this.keys[0]) >>> 1)) % groups;
    into.origin ??= this.estimator.originOf(y, block);
    this.estimator.add(y, block, into.origin, into.sums, group * this.estimator.sumCount);
    into.counts[group]++;
    into.count++;
  }

  merge(earlier: GroupedSums, later: GroupedSums): GroupedSums {
    const { sumCount } = this.estimator;
    const origin = earlier.origin ?? later.origin;
    const merged = { ...this.empty(0), count: earlier.count + later.count, origin, width: later.width };
    const moved = new Float64Array(sumCount);
    for (const part of [earlier, later])
      for (const [group, count] of part.counts.entries()) {
        if (count === 0 || !part.origin || !origin) continue;
        const at = Math.floor((group * (part.width ?? 1)) / (later.width ?? 1));
        moved.set(part.sums.subarray(group * sumCount, (group + 1) * sumCount));
        if (part.origin !== origin) this.estimator.shift(moved, count, part.origin, origin);
        for (let k = 0; k < sumCount; k++) merged.sums[at * sumCount + k] += moved[k];
        merged.counts[at] += count;
      }
    return merged;
  }
}
