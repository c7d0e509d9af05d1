// The sums of every recorded value, at each time that all members of a block share.
import type { GroupedSums, Grouping } from "./grouped-sums.js";

/** The most sums that one summary keeps for recorded values: 256 MB. */
const MOST_SUMS = 2 ** 25;

export interface HistorySums {
  /** By time, then by recorded value. */
  readonly byTime: Map<number, readonly GroupedSums[]>;
  /** Whether times were left out for lack of room. */
  overflowed: boolean;
}

export class Histories {
  readonly mostTimes: number;

  constructor(
    readonly grouping: Grouping,
    valueCount: number,
  ) {
    this.mostTimes = Math.floor(MOST_SUMS / (valueCount * grouping.groups * grouping.estimator.sumCount));
  }

  /** `records` has the times and then each value. In them the block's member i has the rows from starts[i] up to starts[i + 1]. `end` is as for `Grouping.empty`. */
  addBlock(
    into: HistorySums,
    [times, ...values]: readonly Float64Array[],
    starts: Float64Array,
    block: number,
    end: number,
  ): void {
    const firsts = starts.subarray(0, -1);
    const shortest = firsts.reduce(
      (least, first, row) => Math.min(least, starts[row + 1] - first),
      times.length,
    );
    const y = new Float64Array(shortest > 0 ? firsts.length : 0);
    for (let k = 0; k < shortest; k++) {
      const time = times[firsts[0] + k];
      if (firsts.some((first) => times[first + k] !== time)) continue;
      if (!into.byTime.has(time)) this.open(into, time, () => values.map(() => this.grouping.empty(end)));
      for (const [value, sums] of into.byTime.get(time)?.entries() ?? []) {
        for (let row = 0; row < y.length; row++) y[row] = values[value][firsts[row] + k];
        this.grouping.add(sums, y, block);
      }
    }
  }

  merge(earlier: HistorySums, later: HistorySums): HistorySums {
    const merged = { byTime: new Map(earlier.byTime), overflowed: earlier.overflowed || later.overflowed };
    for (const [time, sums] of later.byTime) {
      const before = merged.byTime.get(time);
      if (before)
        merged.byTime.set(
          time,
          before.map((own, value) => this.grouping.merge(own, sums[value])),
        );
      else this.open(merged, time, () => sums);
    }
    return merged;
  }

  private open(into: HistorySums, time: number, sums: () => readonly GroupedSums[]): void {
    if (into.byTime.size < this.mostTimes) into.byTime.set(time, sums());
    else into.overflowed = true;
  }
}
