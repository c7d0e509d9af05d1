import {
  countStatuses,
  mergeSamples,
  type RowSample,
  sampleOf,
  successesOf,
} from "../analysis/row-sample.js";
import type { Summarizer } from "../analysis/summarizer.js";
import { STATUSES } from "../kernel/status.js";
import type { Description } from "../results/description.js";
import { codesIn, isFailure } from "../results/rows.js";
import { mergeRecordSamples, type RecordSample, recordSampleOf } from "./record-sample.js";

const MOST_OUTPUTS = 24;
const MOST_RECORDED = 12;

/** What the plots are drawn from. */
export interface Samples {
  /** The successes, or in a convergence study the reference solutions. */
  readonly solutions: RowSample;
  /** In a convergence study, the rows of its levels that succeeded. */
  readonly successes?: RowSample;
  /** By status, in order of appearance. Each has its own sample, so that a rare one is kept whole. */
  readonly failures: ReadonlyMap<string, RowSample>;
  readonly records: RecordSample;
}

export const plottedOutputs = ({ outputs }: Description): readonly string[] => outputs.slice(0, MOST_OUTPUTS);
export const plottedRecords = ({ recorded }: Description): readonly string[] =>
  recorded.slice(0, MOST_RECORDED);

export function reportSamples(description: Description): Summarizer<Samples> {
  const { varied } = description;
  const plotted = [...varied, ...plottedOutputs(description), "drift"];
  return {
    of(chunk) {
      const { members, reference } = chunk.rows;
      const counts = countStatuses(codesIn(members, "status"));
      const failed = [...counts].filter(([status]) => isFailure(status));
      return {
        solutions: successesOf(chunk, reference ?? members, plotted),
        successes: reference && successesOf(chunk, members, varied),
        failures: new Map(
          failed.map(([status, count]) => [
            STATUSES[status],
            sampleOf(chunk, members, varied, [status], count),
          ]),
        ),
        records: recordSampleOf(chunk, plottedRecords(description)),
      };
    },
    merge(earlier, later) {
      const failures = new Map(earlier.failures);
      for (const [status, sample] of later.failures) {
        const before = failures.get(status);
        failures.set(status, before ? mergeSamples(before, sample) : sample);
      }
      return {
        solutions: mergeSamples(earlier.solutions, later.solutions),
        successes: earlier.successes && later.successes && mergeSamples(earlier.successes, later.successes),
        failures,
        records: mergeRecordSamples(earlier.records, later.records),
      };
    },
  };
}
