// Quantiles of a stream. Values are kept until a buffer is full. Then it is sorted and thinned to a run in
// which each value stands for several, and runs of equal weight are merged and halved, as carries are in
// binary addition. The result depends on the order of the values alone.
import { sortReals } from "./sort.js";

/** Quantiles are exact for up to this many values. */
export const EXACT_COUNT = 2 ** 17;
const THINNING = 4;
/** Which value of each four is kept. They take turns, so that the errors in rank cancel. */
const OFFSETS = [1, 2];

interface WeightedRun {
  readonly values: Float64Array;
  readonly weight: number;
}

/** NumPy's default rule: linear between the values whose ranks, from 0, lie around p (n − 1). */
export function interpolatedQuantile(p: number, count: number, atRank: (rank: number) => number): number {
  const position = p * (count - 1);
  const rank = Math.floor(position);
  const below = atRank(rank);
  return position === rank ? below : below + (position - rank) * (atRank(rank + 1) - below);
}

export class Quantiles {
  private buffer = new Float64Array(256);
  private buffered = 0;
  private spills = 0;
  /** The run at level k has the weight THINNING × 2ᵏ. */
  private readonly levels: (Float64Array | undefined)[] = [];

  /** NaN is skipped. */
  add(values: Float64Array): void {
    let { buffer, buffered } = this;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (Number.isNaN(value)) continue;
      if (buffered === buffer.length) {
        buffered = this.makeRoom();
        buffer = this.buffer;
      }
      buffer[buffered++] = value;
    }
    this.buffered = buffered;
  }

  /** There must be at least one value. */
  at(probabilities: readonly number[]): number[] {
    const rest = this.buffer.subarray(0, this.buffered);
    sortReals(rest);
    const runs = this.levels.flatMap((values, k) => (values ? { values, weight: THINNING * 2 ** k } : []));
    const count = this.spills * EXACT_COUNT + this.buffered;
    const all = [...runs, { values: rest, weight: 1 }];
    return probabilities.map((p) => interpolatedQuantile(p, count, (rank) => valueAtRank(all, rank)));
  }

  /** Gives how many values the buffer then holds. */
  private makeRoom(): number {
    const full = this.buffer;
    if (full.length < EXACT_COUNT) {
      this.buffer = new Float64Array(2 * full.length);
      this.buffer.set(full);
      return full.length;
    }
    sortReals(full);
    let run: Float64Array = new Float64Array(EXACT_COUNT / THINNING);
    const offset = OFFSETS[this.spills % OFFSETS.length];
    for (let i = 0; i < run.length; i++) run[i] = full[THINNING * i + offset];
    let level = 0;
    for (let other = this.levels[0]; other; other = this.levels[++level]) {
      run = mergeAndHalve(other, run, ((this.spills >>> (level + 1)) + level) & 1);
      this.levels[level] = undefined;
    }
    this.levels[level] = run;
    this.spills++;
    return 0;
  }
}

/** Every other value of the union of two sorted runs of one length: those at even places, or at odd. */
function mergeAndHalve(a: Float64Array, b: Float64Array, parity: number): Float64Array {
  const { length } = a;
  const kept = new Float64Array(length);
  for (let place = 0, i = 0, j = 0; place < 2 * length; place++) {
    const value = j === length || (i < length && a[i] <= b[j]) ? a[i++] : b[j++];
    if ((place & 1) === parity) kept[place >> 1] = value;
  }
  return kept;
}

/** The least value at or below which lies a weight of more than `rank`. */
function valueAtRank(runs: readonly WeightedRun[], rank: number): number {
  const weightUpTo = (limit: number): number =>
    runs.reduce((sum, { values, weight }) => sum + weight * firstWhere(values, (x) => x > limit), 0);
  const candidates = runs.map(({ values }) => values.at(firstWhere(values, (x) => weightUpTo(x) > rank)));
  return Math.min(...candidates.filter((value) => value !== undefined));
}

/** The first index from which a condition holds, by bisection. */
function firstWhere(values: Float64Array, holds: (value: number) => boolean): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(values[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
