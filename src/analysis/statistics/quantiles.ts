// Quantiles from a sketch that merges. Values are kept until there are too many. Then they are sorted and thinned to a run in
// which each value stands for several, and runs of equal weight are merged and halved, as carries are in binary addition.
import { firstWhere, joinValues } from "../../results/rows.js";
import { hashWord } from "../../sampling/cubes/hash.js";
import { sortReals } from "./sort.js";

/** Quantiles are exact for up to this many values. */
export const EXACT_COUNT = 2 ** 17;
const THINNING = 4;

/** Ascending values. */
interface WeightedRun {
  readonly values: Float64Array;
  readonly weight: number;
}

export interface QuantileSketch {
  /** The first member that it covers. This seeds the choice of the values that are kept. */
  readonly first: number;
  /** Fewer than `EXACT_COUNT` values in all, in no order. */
  readonly loose: readonly Float64Array[];
  /** No two have the same weight. */
  readonly runs: readonly WeightedRun[];
}

/** NumPy's default rule: linear between the values whose ranks, from 0, lie around p (n − 1). */
export function interpolatedQuantile(p: number, count: number, atRank: (rank: number) => number): number {
  const position = p * (count - 1);
  const rank = Math.floor(position);
  const below = atRank(rank);
  return position === rank ? below : below + (position - rank) * (atRank(rank + 1) - below);
}

/** It keeps the array, which may hold no NaN. */
export const sketchOf = (values: Float64Array, first: number): QuantileSketch =>
  compacted({ first, loose: values.length > 0 ? [values] : [], runs: [] });

export const mergeSketches = (earlier: QuantileSketch, later: QuantileSketch): QuantileSketch =>
  compacted({
    first: earlier.first,
    loose: [...earlier.loose, ...later.loose],
    runs: [...earlier.runs, ...later.runs],
  });

const looseCount = ({ loose }: QuantileSketch): number =>
  loose.reduce((count, { length }) => count + length, 0);
const weightOf = (runs: readonly WeightedRun[]): number =>
  runs.reduce((sum, { values, weight }) => sum + weight * values.length, 0);

function sortedRun(loose: readonly Float64Array[]): WeightedRun {
  const values = joinValues([new Float64Array(), ...loose]);
  sortReals(values);
  return { values, weight: 1 };
}

function compacted(sketch: QuantileSketch): QuantileSketch {
  const { first } = sketch;
  const isFull = looseCount(sketch) >= EXACT_COUNT;
  const [loose, runs] = isFull
    ? [[], [...sketch.runs, sortedRun(sketch.loose)]]
    : [sketch.loose, sketch.runs];
  if (weightOf(runs) + (isFull ? 0 : looseCount(sketch)) <= EXACT_COUNT) return { first, loose, runs };

  const coin = (weight: number): number => hashWord(first | 0, Math.log2(weight)) >>> 31;
  const byWeight = new Map<number, WeightedRun>();
  for (const [k, whole] of runs.entries()) {
    // Neighbours keep the second and the third of each four, so that their errors in rank cancel.
    let run = whole.weight === 1 ? thinned(whole.values, 1 + ((k + coin(1)) & 1)) : whole;
    for (let other = byWeight.get(run.weight); other; other = byWeight.get(run.weight)) {
      byWeight.delete(run.weight);
      run = { values: mergeAndHalve(other.values, run.values, coin(run.weight)), weight: 2 * run.weight };
    }
    byWeight.set(run.weight, run);
  }
  return { first, loose, runs: [...byWeight.values()] };
}

function thinned(sorted: Float64Array, offset: number): WeightedRun {
  const values = new Float64Array(Math.ceil((sorted.length - offset) / THINNING));
  for (let i = 0; i < values.length; i++) values[i] = sorted[THINNING * i + offset];
  return { values, weight: THINNING };
}

/** Every other value of the union of two sorted runs: those at even places, or at odd. */
function mergeAndHalve(a: Float64Array, b: Float64Array, parity: number): Float64Array {
  const total = a.length + b.length;
  const kept = new Float64Array((total + 1 - parity) >> 1);
  for (let place = 0, i = 0, j = 0; place < total; place++) {
    const value = j === b.length || (i < a.length && a[i] <= b[j]) ? a[i++] : b[j++];
    if ((place & 1) === parity) kept[place >> 1] = value;
  }
  return kept;
}

/** There must be at least one value. */
export function quantilesAt({ loose, runs }: QuantileSketch, probabilities: readonly number[]): number[] {
  const all = [...runs, sortedRun(loose)];
  return probabilities.map((p) => interpolatedQuantile(p, weightOf(all), (rank) => valueAtRank(all, rank)));
}

/** The least value at or below which lies a weight of more than `rank`. */
function valueAtRank(runs: readonly WeightedRun[], rank: number): number {
  const weightUpTo = (limit: number): number =>
    runs.reduce((sum, { values, weight }) => sum + weight * firstWhere(values, (x) => x > limit), 0);
  const candidates = runs.map(({ values }) => values.at(firstWhere(values, (x) => weightUpTo(x) > rank)));
  return Math.min(...candidates.filter((value) => value !== undefined));
}
