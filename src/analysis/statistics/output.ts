import type { Row } from "../analysis.js";
import { sdOf } from "../moments.js";
import { finiteOrNull } from "../wording.js";
import type { MeanSummary } from "./mean.js";
import { type Means, successesIn } from "./mean.js";
import type { QuantileSketch } from "./quantiles.js";
import { interpolatedQuantile, quantilesAt } from "./quantiles.js";

export const QUANTILES = { q01: 0.01, q05: 0.05, q25: 0.25, q50: 0.5, q75: 0.75, q95: 0.95, q99: 0.99 };

export interface OutputSummary extends MeanSummary {
  /** A comparison has none: its count and mean give its quantiles. */
  readonly sketch?: QuantileSketch;
}

/** A row of statistics.arrow. */
export type Statistic = Row & {
  readonly output: string;
  readonly count: number;
} & {
  readonly [Key in "mean" | "mean_low" | "mean_high" | "sd" | "min" | "max" | keyof typeof QUANTILES]:
    | number
    | null;
};

function quantilesOf({ moments, sketch }: OutputSummary): number[] {
  const probabilities = Object.values(QUANTILES);
  if (sketch) return quantilesAt(sketch, probabilities);
  const zeros = moments.count - successesIn(moments);
  return probabilities.map((p) => interpolatedQuantile(p, moments.count, (rank) => (rank < zeros ? 0 : 1)));
}

/** The statistics of one output. */
export function statisticsRow(output: string, summary: OutputSummary, means: Means): Row {
  const { moments, sketch } = summary;
  const { count, min, max } = moments;
  const { mean, interval, approximate } = means.conclude(summary, !sketch);
  const quantiles = count > 0 ? quantilesOf(summary) : [];
  return {
    output,
    count,
    mean: finiteOrNull(mean),
    mean_low: finiteOrNull(interval?.[0]),
    mean_high: finiteOrNull(interval?.[1]),
    sd: count > 1 ? finiteOrNull(sdOf(moments)) : null,
    min: finiteOrNull(min),
    ...Object.fromEntries(Object.keys(QUANTILES).map((key, k) => [key, finiteOrNull(quantiles[k])])),
    max: finiteOrNull(max),
    _probability: !sketch,
    _note: approximate ? "approximate" : "",
  };
}
