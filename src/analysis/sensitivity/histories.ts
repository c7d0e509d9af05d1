import { GroupedSums, type Resampling } from "./bootstrap.js";
import type { Estimator } from "./estimator.js";

/** The most running sums kept for recorded values: 256 MB. */
const MOST_SUMS = 2 ** 25;

/** The sums of every recorded value, at each time that all members of a block share. */
export class Histories {
  /** By time, then by recorded value. */
  readonly sums = new Map<number, readonly GroupedSums[]>();
  readonly mostTimes: number;
  /** Whether times were left out for lack of room. */
  overflowed = false;
  /** For each member of the current block, its records: the times, then each value. */
  private readonly records: (readonly Float64Array[])[] = [];
  private readonly y: Float64Array;

  constructor(
    private readonly estimator: Estimator,
    private readonly valueCount: number,
    private readonly resampling: Resampling,
  ) {
    this.mostTimes = Math.floor(MOST_SUMS / (valueCount * resampling.groups * estimator.sumCount));
    this.y = new Float64Array(estimator.rows);
  }

  /** The records are copied, since a block may outlast its batch. */
  setMember(row: number, columns: readonly Float64Array[], start: number, end: number): void {
    this.records[row] = start === end ? [] : columns.map((column) => column.slice(start, end));
  }

  addBlock(block: number): void {
    const { records, y } = this;
    const shortest = Math.min(...records.map((member) => member[0]?.length ?? 0));
    for (let k = 0; k < shortest; k++) {
      const time = records[0][0][k];
      if (records.some((member) => member[0][k] !== time)) continue;
      const sums = this.sums.get(time) ?? this.open(time);
      for (let value = 0; value < sums.length; value++) {
        for (let row = 0; row < y.length; row++) y[row] = records[row][1 + value][k];
        sums[value].add(y, block);
      }
    }
  }

  private open(time: number): readonly GroupedSums[] {
    if (this.sums.size >= this.mostTimes) {
      this.overflowed = true;
      return [];
    }
    const sums = Array.from(
      { length: this.valueCount },
      () => new GroupedSums(this.estimator, this.resampling),
    );
    this.sums.set(time, sums);
    return sums;
  }
}
