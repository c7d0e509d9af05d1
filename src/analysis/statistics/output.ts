import type { Row } from "../analysis.js";
import { type Interval, studentInterval, wilsonInterval } from "../intervals.js";
import { type Moments, meanOf, sdOf } from "../moments.js";
import { finiteOrNull } from "../wording.js";
import type { QuantileSketch } from "./quantiles.js";
import { interpolatedQuantile, quantilesAt } from "./quantiles.js";
import type { Replicates } from "./replicates.js";

export const QUANTILES = { q01: 0.01, q05: 0.05, q25: 0.25, q50: 0.5, q75: 0.75, q95: 0.95, q99: 0.99 };

/** How members relate, which decides what interval their mean has. */
export type Sampling = "independent" | "stratified" | "replicated" | "fixed";

/** With fewer of either outcome than this, the replicates' probabilities are far from normal. */
const FEWEST_EVENTS = 30;

export interface OutputSummary {
  readonly moments: Moments;
  /** A comparison has none: its count and mean give its quantiles. */
  readonly sketch?: QuantileSketch;
  readonly replicates?: Replicates;
}

const successesIn = (moments: Moments): number => Math.round(meanOf(moments) * moments.count);

function quantilesOf({ moments, sketch }: OutputSummary): number[] {
  const probabilities = Object.values(QUANTILES);
  if (sketch) return quantilesAt(sketch, probabilities);
  const zeros = moments.count - successesIn(moments);
  return probabilities.map((p) => interpolatedQuantile(p, moments.count, (rank) => (rank < zeros ? 0 : 1)));
}

function plainInterval({ moments, sketch }: OutputSummary, sampling: Sampling): Interval | undefined {
  const { count } = moments;
  if (sampling === "fixed" || count < 2) return undefined;
  return sketch
    ? studentInterval(meanOf(moments), sdOf(moments), count)
    : wilsonInterval(successesIn(moments), count);
}

function replicateInterval(
  { moments, sketch, replicates }: OutputSummary,
  mean: number,
): Interval | undefined {
  if (!replicates || replicates.means.count < 2) return undefined;
  const sd = sdOf(replicates.means);
  const [low, high] = studentInterval(mean, sd, replicates.means.count);
  if (sketch) return [low, high];
  const events = Math.min(successesIn(moments), moments.count - successesIn(moments));
  return events < FEWEST_EVENTS || sd === 0 ? undefined : [Math.max(0, low), Math.min(1, high)];
}

/** The statistics of one output. */
export function statisticsRow(output: string, summary: OutputSummary, sampling: Sampling): Row {
  const { moments, sketch } = summary;
  const { count, min, max } = moments;
  const mean = sketch ? meanOf(moments) : successesIn(moments) / count;
  const quantiles = count > 0 ? quantilesOf(summary) : [];
  const overReplicates = replicateInterval(summary, mean);
  const interval = overReplicates ?? plainInterval(summary, sampling);
  const approximate = interval && !overReplicates && sampling !== "independent";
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
