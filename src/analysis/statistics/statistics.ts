// statistics.arrow: which members count, and a row for each output.

import { codesIn, isFailure, realsIn } from "../../results/rows.js";
import { forEachStretch } from "../../simulation/host/stretches.js";
import type { AnalysisFactory, Findings } from "../analysis.js";
import { outOf } from "../wording.js";
import { drawnColumns } from "./drawn.js";
import { Means } from "./mean.js";
import type { OutputSummary } from "./output.js";
import { QUANTILES, statisticsRow } from "./output.js";
import { mergeSketches, sketchOf } from "./quantiles.js";

const REALS = ["mean", "mean_low", "mean_high", "sd", "min", ...Object.keys(QUANTILES), "max"];

const COLUMNS: Findings["columns"] = {
  output: "text",
  count: "integer",
  ...Object.fromEntries(REALS.map((name) => [name, "real"] as const)),
  _probability: "boolean",
  _note: "text",
};

function withoutNulls(values: Float64Array, count: number): Float64Array {
  const present = new Float64Array(count);
  for (let i = 0, at = 0; at < count; i++) if (!Number.isNaN(values[i])) present[at++] = values[i];
  return present;
}

export interface StatisticsSummary {
  /** The members that count, and the failed ones among them. */
  readonly counted: number;
  readonly failed: number;
  readonly outputs: readonly OutputSummary[];
}

export const statistics: AnalysisFactory<StatisticsSummary> = (subject) => {
  const { outputs, comparisons } = subject;
  const means = new Means(subject);

  return {
    of(chunk) {
      const table = drawnColumns(subject, chunk.rows, outputs);
      const status = codesIn(table, "status");
      let failed = 0;
      forEachStretch(status, (code, from, to) => {
        if (isFailure(code)) failed += to - from;
      });
      return {
        counted: status.length,
        failed,
        outputs: outputs.map((name) => {
          const values = realsIn(table, name);
          const mean = means.of(values, chunk);
          if (comparisons.includes(name)) return mean;
          const { count } = mean.moments;
          return {
            ...mean,
            sketch: sketchOf(
              count < values.length ? withoutNulls(values, count) : values.slice(),
              chunk.first,
            ),
          };
        }),
      };
    },
    merge: (earlier, later) => ({
      counted: earlier.counted + later.counted,
      failed: earlier.failed + later.failed,
      outputs: earlier.outputs.map((a, k) => {
        const b = later.outputs[k];
        return { ...means.merge(a, b), sketch: a.sketch && b.sketch && mergeSketches(a.sketch, b.sketch) };
      }),
    }),
    conclude({ counted, failed, outputs: summaries }) {
      const warning = `The statistics leave out failed members (${outOf(failed, counted)}), and are biased if failure depends on the parameters.`;
      const rows = outputs.map((name, k) => statisticsRow(name, summaries[k], means));
      return {
        tables: { statistics: { columns: COLUMNS, rows } },
        warnings: rows.length > 0 && failed > 0 && failed < counted ? [warning] : [],
      };
    },
  };
};
