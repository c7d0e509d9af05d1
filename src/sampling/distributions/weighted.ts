import type { Place } from "../../input/place.js";
import type { Distribution } from "./distribution.js";
import { listOf } from "./lists.js";

/** For each entry, the ends of its share of [0, 1]. */
function cumulative(weights: readonly number[]): number[] {
  const largest = weights.reduce((a, b) => Math.max(a, b));
  let total = 0;
  const sums = weights.map((weight) => {
    total += weight / largest;
    return total;
  });
  return sums.map((sum) => sum / total);
}

/** `values` with chances in proportion to `weights`. `place` is that of the weights. */
export function weighted(values: readonly number[], weights: readonly number[], place: Place): Distribution {
  if (weights.length !== values.length)
    throw place.error(
      `There are ${weights.length} weights for ${values.length} values.`,
      "Give one weight for each value.",
    );
  const entries = values
    .map((value, k) => ({ value, weight: weights[k] }))
    .filter(({ weight }) => weight > 0);
  if (entries.length === 0) throw place.error("Every weight is 0.", "Give some value a positive weight.");

  const { list, extremes } = listOf(Float64Array.from(entries, ({ value }) => value));
  const ends = Float64Array.from(cumulative(entries.map(({ weight }) => weight)));
  const ascending = entries.toSorted((a, b) => a.value - b.value);
  const middle = cumulative(ascending.map(({ weight }) => weight)).findIndex((end) => end >= 0.5);
  return {
    extremes,
    list: { ...list, median: ascending[middle].value, isWeighted: true },
    toQuantiles(column, count) {
      for (let i = 0; i < count; i++) {
        let index = 0;
        for (let left = ends.length; left > 1; left -= left >> 1)
          index += +(ends[index + (left >> 1) - 1] <= column[i]) * (left >> 1);
        column[i] = index;
      }
      list.lookUp(column, count);
    },
  };
}
