// The mean of a quantity over the members, and its 95% interval.
import type { Subject } from "../analysis.js";
import { FEWEST_POINTS, type Grouped, groupedOf, mergeGrouped } from "../consecutive.js";
import { type Interval, studentInterval, studentQuantile, wilsonInterval } from "../intervals.js";
import { type Moments, meanOf, mergeMoments, momentsOf, momentsOfColumn, sdOf } from "../moments.js";
import { blockRows } from "../sensitivity/design.js";
import type { Chunk } from "../summarizer.js";
import { mergeReplicates, type Replicates, replicatesOf } from "./replicates.js";

/** How members relate, which decides what interval their mean has. */
type Sampling = "independent" | "stratified" | "balanced" | "replicated" | "fixed";

function samplingOf({ type, replicates = 1 }: Subject["study"]["design"]): Sampling {
  if (type === "random") return "independent";
  if (type !== "sobol" && type !== "latin-hypercube" && type !== "saltelli") return "fixed";
  return replicates > 1 ? "replicated" : type === "latin-hypercube" ? "stratified" : "balanced";
}

/** With fewer of either outcome than this, the probabilities of replicates or groups are far from normal. */
const FEWEST_EVENTS = 30;

export interface MeanSummary {
  readonly moments: Moments;
  readonly replicates?: Replicates;
  readonly consecutive?: Grouped<Moments>;
}

export interface Mean {
  readonly mean: number;
  readonly interval?: Interval;
  /** Whether it is the interval of independent members, though these are spread more evenly. */
  readonly approximate: boolean;
}

export const successesIn = (moments: Moments): number => Math.round(meanOf(moments) * moments.count);

/** Pairs of groups are better balanced than groups, so their scatter is nearer to the whole design's error, though less sure. */
const WEIGHT_OF_PAIRS = 0.75;

/** Half the width of the interval, from the groups' sums of deviations. A group that is short or lacks values needs no special care. */
function marginOfGroups({ groups, width }: Grouped<Moments>, whole: Moments): number | undefined {
  const filled = groups.filter((group) => group !== undefined && group.count > 0) as Moments[];
  if (filled.length < 8 || 8 * width < FEWEST_POINTS) return undefined;
  const deviations = filled.map(
    ({ origin, sum, count }) => sum + count * (origin - whole.origin - whole.sum / whole.count),
  );
  const pairs = Math.ceil(filled.length / 2);
  let [between, within] = [0, 0];
  for (let k = 0; k < pairs; k++) {
    const [first, second = 0] = deviations.slice(2 * k, 2 * k + 2);
    between += (first + second) ** 2;
    within += (first - second) ** 2;
  }
  // Two estimates of the variance of the whole sum, with Satterthwaite's degrees of freedom for their mixture.
  const variance = (WEIGHT_OF_PAIRS * between * pairs) / (pairs - 1) + (1 - WEIGHT_OF_PAIRS) * within;
  const freedoms = Math.round(1 / (WEIGHT_OF_PAIRS ** 2 / (pairs - 1) + (1 - WEIGHT_OF_PAIRS) ** 2 / pairs));
  const margin = (studentQuantile(freedoms) * Math.sqrt(variance)) / whole.count;
  // Groups of a quantity that jumps can agree exactly, though the next members would move the mean by a jump.
  const agree = margin <= 1e-12 * sdOf(whole) + Number.EPSILON * Math.abs(meanOf(whole));
  return agree ? (2 * (whole.max - whole.min)) / whole.count : margin;
}

export class Means {
  private readonly sampling: Sampling;
  /** The members of a point of the design, and the values that they give. */
  private readonly members: number;
  private readonly valuesEach: number;
  private readonly size: number;

  constructor(subject: Subject) {
    const { design } = subject.study;
    this.sampling = samplingOf(design);
    [this.members, this.valuesEach] = design.type === "saltelli" ? [blockRows(subject), 2] : [1, 1];
    this.size = design.size ?? 1;
  }

  /** `values` are those of the chunk's members that count. */
  of(values: Float64Array, chunk: Chunk): MeanSummary {
    const { sampling, members, valuesEach } = this;
    const moments = momentsOfColumn(values);
    const between = (from: number, to: number): Moments =>
      valuesEach * (to - from) === values.length
        ? moments
        : momentsOf(values.subarray(valuesEach * from, valuesEach * to));
    return {
      moments,
      replicates: sampling === "replicated" ? replicatesOf(values, chunk, this.size) : undefined,
      consecutive:
        sampling === "balanced" ? groupedOf(chunk.first / members, chunk.end / members, between) : undefined,
    };
  }

  merge(a: MeanSummary, b: MeanSummary): MeanSummary {
    return {
      moments: mergeMoments(a.moments, b.moments),
      replicates: a.replicates && b.replicates && mergeReplicates(a.replicates, b.replicates, this.size),
      consecutive: a.consecutive && b.consecutive && mergeGrouped(a.consecutive, b.consecutive, mergeMoments),
    };
  }

  /** A probability is the mean of ones and zeros. */
  conclude({ moments, replicates, consecutive }: MeanSummary, isProbability: boolean): Mean {
    const { count } = moments;
    const mean = isProbability ? successesIn(moments) / count : meanOf(moments);
    if (this.sampling === "fixed" || count < 2) return { mean, approximate: false };

    const means = replicates?.means;
    const overReplicates =
      means && means.count > 1 ? studentInterval(0, sdOf(means), means.count)[1] : undefined;
    const margin = overReplicates ?? (consecutive && marginOfGroups(consecutive, moments));
    if (margin !== undefined && !isProbability)
      return { mean, interval: [mean - margin, mean + margin], approximate: false };
    if (margin && Math.min(successesIn(moments), count - successesIn(moments)) >= FEWEST_EVENTS)
      return { mean, interval: [Math.max(0, mean - margin), Math.min(1, mean + margin)], approximate: false };
    const interval = isProbability
      ? wilsonInterval(successesIn(moments), count)
      : studentInterval(mean, sdOf(moments), count);
    return { mean, interval, approximate: this.sampling !== "independent" };
  }
}
