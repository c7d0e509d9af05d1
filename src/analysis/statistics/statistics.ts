// statistics.arrow: which members count, and a row for each output.

import { codesIn, isFailure, pickRows, realsIn } from "../../results/rows.js";
import type { DesignSpec } from "../../sampling/schema.js";
import { forEachStretch } from "../../simulation/host/stretches.js";
import type { AnalysisFactory, Findings } from "../analysis.js";
import { mergeMoments, momentsOfColumn } from "../moments.js";
import { blockRows } from "../sensitivity/design.js";
import { outOf } from "../wording.js";
import type { OutputSummary } from "./output.js";
import { QUANTILES, type Sampling, statisticsRow } from "./output.js";
import { mergeSketches, sketchOf } from "./quantiles.js";
import { mergeReplicates, replicatesOf } from "./replicates.js";

const REALS = ["mean", "mean_low", "mean_high", "sd", "min", ...Object.keys(QUANTILES), "max"];

const COLUMNS: Findings["columns"] = {
  output: "text",
  count: "integer",
  ...Object.fromEntries(REALS.map((name) => [name, "real"] as const)),
  _probability: "boolean",
  _note: "text",
};

function samplingOf({ type, replicates = 1 }: DesignSpec): Sampling {
  if (type === "random") return "independent";
  if (type !== "sobol" && type !== "latin-hypercube" && type !== "saltelli") return "fixed";
  return replicates > 1 ? "replicated" : "stratified";
}

/** The rows that are a block's A or B. The others repeat their values, and are no new draws. */
function baseRows(members: Float64Array, length: number): Int32Array {
  const rows = new Int32Array(members.length);
  let count = 0;
  for (let i = 0; i < members.length; i++) {
    const row = members[i] - length * Math.floor(members[i] / length);
    if (row === 0 || row === length - 1) rows[count++] = i;
  }
  return rows.subarray(0, count);
}

function withoutNulls(values: Float64Array, count: number): Float64Array {
  const present = new Float64Array(count);
  for (let i = 0, at = 0; at < count; i++) if (!Number.isNaN(values[i])) present[at++] = values[i];
  return present;
}

interface StatisticsSummary {
  /** The members that count, and the failed ones among them. */
  readonly counted: number;
  readonly failed: number;
  readonly outputs: readonly OutputSummary[];
}

export const statistics: AnalysisFactory<StatisticsSummary> = (subject) => {
  const { study, outputs, comparisons } = subject;
  const { type, size = 1 } = study.design;
  const sampling = samplingOf(study.design);

  return {
    of(chunk) {
      const all = chunk.rows.reference ?? chunk.rows.members;
      const read = new Map([...all].filter(([name]) => name === "status" || outputs.includes(name)));
      const table =
        type === "saltelli" ? pickRows(read, baseRows(realsIn(all, "member"), blockRows(subject))) : read;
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
          const moments = momentsOfColumn(values);
          return {
            moments,
            sketch: comparisons.includes(name)
              ? undefined
              : sketchOf(
                  moments.count < values.length ? withoutNulls(values, moments.count) : values.slice(),
                  chunk.first,
                ),
            replicates: sampling === "replicated" ? replicatesOf(values, chunk, size) : undefined,
          };
        }),
      };
    },
    merge: (earlier, later) => ({
      counted: earlier.counted + later.counted,
      failed: earlier.failed + later.failed,
      outputs: earlier.outputs.map((a, k) => {
        const b = later.outputs[k];
        return {
          moments: mergeMoments(a.moments, b.moments),
          sketch: a.sketch && b.sketch && mergeSketches(a.sketch, b.sketch),
          replicates: a.replicates && b.replicates && mergeReplicates(a.replicates, b.replicates, size),
        };
      }),
    }),
    conclude({ counted, failed, outputs: summaries }) {
      const warning = `The statistics leave out failed members (${outOf(failed, counted)}), and are biased if failure depends on the parameters.`;
      const rows = outputs.map((name, k) => statisticsRow(name, summaries[k], sampling));
      return {
        tables: { statistics: { columns: COLUMNS, rows } },
        warnings: rows.length > 0 && failed > 0 && failed < counted ? [warning] : [],
      };
    },
  };
};
