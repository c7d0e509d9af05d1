import type { Row } from "../analysis.js";
import { type Interval, studentInterval, wilsonInterval } from "../intervals.js";
import { Moments } from "../moments.js";
import { finiteOrNull } from "../wording.js";
import { interpolatedQuantile, Quantiles } from "./quantiles.js";

export const QUANTILES = { q01: 0.01, q05: 0.05, q25: 0.25, q50: 0.5, q75: 0.75, q95: 0.95, q99: 0.99 };

/** How members relate, which decides what interval their mean has. */
export type Sampling = "independent" | "stratified" | "replicated" | "fixed";

/** With fewer of either outcome than this, the replicates' probabilities are far from normal. */
const FEWEST_EVENTS = 30;

/** The statistics of one output. */
export class OutputStatistics {
  private readonly moments = new Moments();
  /** A comparison needs none: its count and mean give its quantiles. */
  private readonly quantiles = new Quantiles();
  private readonly replicateMeans = new Moments();
  private replicate = new Moments();

  constructor(
    readonly name: string,
    private readonly isComparison: boolean,
    private readonly sampling: Sampling,
  ) {}

  add(values: Float64Array): void {
    this.moments.add(values);
    if (!this.isComparison) this.quantiles.add(values);
    if (this.sampling === "replicated") this.replicate.add(values);
  }

  endReplicate(): void {
    if (this.replicate.count > 0) this.replicateMeans.add(Float64Array.of(this.replicate.mean));
    this.replicate = new Moments();
  }

  row(): Row {
    this.endReplicate();
    const { count, sd, min, max } = this.moments;
    const mean = this.isComparison ? this.successes / count : this.moments.mean;
    const quantiles = count > 0 ? this.quantileValues() : [];
    const overReplicates = this.replicateInterval(mean);
    const interval = overReplicates ?? this.plainInterval();
    const approximate = interval && !overReplicates && this.sampling !== "independent";
    return {
      output: this.name,
      count,
      mean: finiteOrNull(mean),
      mean_low: finiteOrNull(interval?.[0]),
      mean_high: finiteOrNull(interval?.[1]),
      sd: count > 1 ? finiteOrNull(sd) : null,
      min: finiteOrNull(min),
      ...Object.fromEntries(Object.keys(QUANTILES).map((key, k) => [key, finiteOrNull(quantiles[k])])),
      max: finiteOrNull(max),
      _probability: this.isComparison,
      _note: approximate ? "approximate" : "",
    };
  }

  private get successes(): number {
    return Math.round(this.moments.mean * this.moments.count);
  }

  private quantileValues(): number[] {
    const probabilities = Object.values(QUANTILES);
    if (!this.isComparison) return this.quantiles.at(probabilities);
    const { count } = this.moments;
    const zeros = count - this.successes;
    return probabilities.map((p) => interpolatedQuantile(p, count, (rank) => (rank < zeros ? 0 : 1)));
  }

  private plainInterval(): Interval | undefined {
    const { count, mean, sd } = this.moments;
    if (this.sampling === "fixed" || count < 2) return undefined;
    return this.isComparison ? wilsonInterval(this.successes, count) : studentInterval(mean, sd, count);
  }

  private replicateInterval(mean: number): Interval | undefined {
    const { count, sd } = this.replicateMeans;
    if (count < 2) return undefined;
    const [low, high] = studentInterval(mean, sd, count);
    if (!this.isComparison) return [low, high];
    const events = Math.min(this.successes, this.moments.count - this.successes);
    return events < FEWEST_EVENTS || sd === 0 ? undefined : [Math.max(0, low), Math.min(1, high)];
  }
}
