// `design.until`. The interval is looked at after each power of two of the design's points, where a Sobol design is balanced.

import type { Subject } from "../analysis/analysis.js";
import { blockRows } from "../analysis/sensitivity/design.js";
import { Means } from "../analysis/statistics/mean.js";
import type { StatisticsSummary } from "../analysis/statistics/statistics.js";
import type { InputError } from "../input/place.js";
import type { Until } from "../sampling/designs/members.js";
import type { Plan } from "../study/plan.js";
import type { StudySummary } from "./study-summary.js";
import { rounded } from "./wording.js";

const FEWEST_POINTS = 1024;
/** An output that has had one value so far may have a rare other one. */
const FEWEST_IF_CONSTANT = 2 ** 16;

export class StoppingRule {
  private readonly first: number;

  constructor(
    private readonly subject: Subject,
    private readonly until: Until,
  ) {
    this.first = FEWEST_POINTS * blockRows(subject);
  }

  /** The least number of members above `members` at which the run may stop. */
  nextLook(members: number): number {
    let look = this.first;
    while (look <= members) look *= 2;
    return look;
  }

  /** `summary` is of that many members. */
  stopsAt(members: number, summary: () => StudySummary): boolean {
    return this.nextLook(members - 1) === members && this.shortfall(summary()) <= 1;
  }

  /** For a run that has ended. */
  warnings(summary: StudySummary): string[] {
    const shortfall = this.shortfall(summary);
    if (shortfall <= 1) return [];
    const how = Number.isFinite(shortfall)
      ? `is ${rounded(shortfall, 2)} times as wide as design.until asks`
      : "does not yet meet design.until";
    return [
      `The run reached design.size, and the interval of "${this.until.output}" ${how}. To go on, raise design.size and use --resume.`,
    ];
  }

  /** The wider side of the interval, over the width that is wanted. */
  private shortfall({ analyses }: StudySummary): number {
    const { subject, until } = this;
    const isProbability = subject.comparisons.includes(until.output);
    const output = (analyses.statistics as StatisticsSummary).outputs[subject.outputs.indexOf(until.output)];
    const { mean, interval } = new Means(subject).conclude(output, isProbability);
    const { min, max, count } = output.moments;
    if (!interval || (!isProbability && min === max && count < FEWEST_IF_CONSTANT))
      return Number.POSITIVE_INFINITY;
    const wanted = until.absolute ?? (until.relative ?? 0) * Math.abs(mean);
    return wanted > 0 ? Math.max(mean - interval[0], interval[1] - mean) / wanted : Number.POSITIVE_INFINITY;
  }
}

export const refusalOfShards = ({ place }: Plan): InputError =>
  place
    .at("design", "until")
    .error(
      "A shard cannot know when the whole run has enough members.",
      "Run it in one piece, or remove `until` and give `size`.",
    );

/** The subject of a run that stopped after this many members. */
export const withSize = (subject: Subject, members: number): Subject => ({
  ...subject,
  study: { ...subject.study, design: { ...subject.study.design, size: members / blockRows(subject) } },
});
