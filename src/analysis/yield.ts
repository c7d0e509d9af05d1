// yield.arrow: the share of the members within the limits of `spec`, and how capable the process is.
import { codesIn, isFailure, realsIn } from "../results/rows.js";
import type { AnalysisFactory, Findings, Row } from "./analysis.js";
import { type Moments, meanOf, mergeMoments, momentsOfColumn, sdOf } from "./moments.js";
import { drawnColumns } from "./statistics/drawn.js";
import { type MeanSummary, Means, successesIn } from "./statistics/mean.js";
import { finiteOrNull } from "./wording.js";

const REALS = ["min", "max", "yield", "low", "high", "ppm", "cp", "cpk"] as const;
const COLUMNS: Findings["columns"] = {
  output: "text",
  ...Object.fromEntries(REALS.map((name) => [name, "real"] as const)),
  _note: "text",
};

/** A row of yield.arrow. The last has a null `output`, and is for all limits at once. */
export type Yield = Row & { readonly output: string | null } & {
  readonly [Key in (typeof REALS)[number]]: number | null;
};

interface YieldSummary {
  /** Of 1 for a member that passes and 0 for any other: for each output's limits, and then for all. */
  readonly passing: readonly MeanSummary[];
  readonly values: readonly Moments[];
}

export const yields: AnalysisFactory<YieldSummary> = (subject) => {
  const limits = Object.entries(subject.study.spec ?? {});
  if (limits.length === 0) return undefined;
  const means = new Means(subject);

  function passingRow(summary: MeanSummary): Row {
    const { mean, interval, approximate } = means.conclude(summary, true);
    const { count } = summary.moments;
    const ppm = (1e6 * (count - successesIn(summary.moments))) / count;
    return {
      yield: mean,
      low: interval?.[0] ?? null,
      high: interval?.[1] ?? null,
      ppm,
      _note: approximate ? "approximate" : "",
    };
  }

  return {
    of(chunk) {
      const table = drawnColumns(
        subject,
        chunk.rows,
        limits.map(([name]) => name),
      );
      const status = codesIn(table, "status");
      const all = new Float64Array(status.length).fill(1);
      const each = limits.map(
        ([name, { min = Number.NEGATIVE_INFINITY, max = Number.POSITIVE_INFINITY }]) => {
          const [values, passes] = [realsIn(table, name), new Float64Array(status.length)];
          for (let i = 0; i < passes.length; i++) {
            // A null is within no limits.
            if (values[i] >= min && values[i] <= max && !isFailure(status[i])) passes[i] = 1;
            else all[i] = 0;
          }
          return passes;
        },
      );
      return {
        passing: [...each, all].map((passes) => means.of(passes, chunk)),
        values: limits.map(([name]) => momentsOfColumn(realsIn(table, name))),
      };
    },
    merge: (earlier, later) => ({
      passing: earlier.passing.map((summary, k) => means.merge(summary, later.passing[k])),
      values: earlier.values.map((moments, k) => mergeMoments(moments, later.values[k])),
    }),
    conclude({ passing, values }) {
      const rows = limits.map(([output, { min, max }], k): Row => {
        const [mean, sd] = [meanOf(values[k]), sdOf(values[k])];
        const nearest = Math.min(
          mean - (min ?? Number.NEGATIVE_INFINITY),
          (max ?? Number.POSITIVE_INFINITY) - mean,
        );
        const cp = min === undefined || max === undefined ? null : finiteOrNull((max - min) / (6 * sd));
        return {
          output,
          min: min ?? null,
          max: max ?? null,
          ...passingRow(passing[k]),
          cp,
          cpk: finiteOrNull(nearest / (3 * sd)),
        };
      });
      rows.push({
        output: null,
        min: null,
        max: null,
        ...passingRow(passing[limits.length]),
        cp: null,
        cpk: null,
      });
      return { tables: { yield: { columns: COLUMNS, rows } }, warnings: [] };
    },
  };
};
