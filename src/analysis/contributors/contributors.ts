// contributors.arrow: the share of each output's variance that each parameter explains by itself, from the run's own members.

import { pickValues, realsIn } from "../../results/rows.js";
import type { AnalysisFactory, Findings, Row, Subject } from "../analysis.js";
import { mergeSamples, type RowSample, successesOf } from "../row-sample.js";
import type { Chunk } from "../summarizer.js";
import { finiteOrNull } from "../wording.js";
import { centredRanks, correlation } from "./ranks.js";
import { type Share, shareOfVariance } from "./share.js";
import { MOST_STRATA } from "./strata.js";
import { mergeResponses, type ResponseSums, responseSums } from "./sums.js";

const REALS = ["share", "low", "high", "rank_correlation"] as const;
const COLUMNS: Findings["columns"] = {
  output: "text",
  parameter: "text",
  ...Object.fromEntries(REALS.map((name) => [name, "real"] as const)),
  _note: "text",
};

/** A row of contributors.arrow. */
export type Contributor = Row & { readonly output: string; readonly parameter: string } & {
  readonly [Key in (typeof REALS)[number]]: number | null;
};

/** Of an output and a parameter. The sums of each take 10 kB. */
const MOST_PAIRS = 2048;
/** The members that rank correlations come from, at most. Those of a sampled design are its first. */
const RANKED_MEMBERS = 2 ** 15;
/** Shares that add up to less leave much to interactions. */
const MOST_OF_THE_VARIANCE = 0.8;
/** Of the columns of a table, which are searched for correlations among this many. */
const [NOTABLE_CORRELATION, MOST_COMPARED] = [0.2, 32];

/** Up to here every member counts. Shares are then known to about 0.002. */
const FULLY_COUNTED = 2 ** 18;
const LEAST_PORTION = 1 / 16;

/** Of a large sample, later chunks give only their leading members. Those of a Sobol design are balanced by themselves. */
function countedEnd({ first, end }: Chunk): number {
  const portion = Math.max(LEAST_PORTION, Math.min(1, 2 ** Math.floor(Math.log2(FULLY_COUNTED / end))));
  return first + Math.ceil(portion * (end - first));
}

interface ContributorSummary {
  readonly responses: readonly ResponseSums[];
  readonly sample?: RowSample;
}

function areCorrelated({ study: { design } }: Subject, ranks: readonly Float64Array[]): boolean {
  if (design.type !== "table") return design.correlation !== undefined;
  const compared = ranks.slice(0, MOST_COMPARED);
  const notable = Math.max(NOTABLE_CORRELATION, 3 / Math.sqrt(ranks[0].length));
  return compared.some((a, k) => compared.slice(0, k).some((b) => Math.abs(correlation(a, b)) > notable));
}

/** An event with a lower chance may happen in only a part of one stratum, which a line does not follow. */
const RARE = 1 / MOST_STRATA;

function isRare(values: Float64Array): boolean {
  const [never, always] = [0, 1].map((outcome) => values.filter((value) => value === outcome).length);
  return Math.min(never, always) < RARE * (never + always);
}

function noteOn(
  shares: readonly (Share | undefined)[],
  overlap: boolean,
  hasInterval: boolean,
  rare: boolean,
): string {
  if (shares.includes(undefined)) return "no variation or too few values";
  if (rare) return "rare event";
  if (overlap) return "overlapping";
  const found = shares as Share[];
  const margin = hasInterval ? Math.hypot(...found.map((share) => share.margin)) : 0;
  return found.length > 1 && found.reduce((sum, { value }) => sum + value, margin) < MOST_OF_THE_VARIANCE
    ? "interactions"
    : "";
}

export const contributors: AnalysisFactory<ContributorSummary> = (subject) => {
  const { varied, strata, study } = subject;
  const { type } = study.design;
  if (type === "saltelli" || type === "morris") return undefined;
  const outputs =
    varied.length > 0 ? subject.outputs.slice(0, Math.max(1, Math.floor(MOST_PAIRS / varied.length))) : [];
  const draws = type === "grid" ? "all" : type === "sobol" ? "even" : "random";
  const isSample = type !== "grid" && type !== "table";

  return {
    of(chunk) {
      const table = chunk.rows.reference ?? chunk.rows.members;
      const counted = { first: chunk.first, end: isSample ? countedEnd(chunk) : chunk.end };
      const leading = (column: Float64Array): Float64Array =>
        counted.end < chunk.end ? column.subarray(0, counted.end - counted.first) : column;
      const [parameters, values] = [varied, outputs].map((names) =>
        names.map((name) => leading(realsIn(table, name))),
      );
      return {
        responses: outputs.length > 0 ? responseSums(counted, parameters, strata, values) : [],
        sample:
          isSample && chunk.first >= RANKED_MEMBERS
            ? undefined
            : successesOf(chunk, table, outputs.length > 0 ? [...varied, ...outputs] : [], RANKED_MEMBERS),
      };
    },
    merge: (earlier, later) => ({
      responses: earlier.responses.map((sums, k) => mergeResponses(sums, later.responses[k])),
      sample: earlier.sample && later.sample ? mergeSamples(earlier.sample, later.sample) : earlier.sample,
    }),
    conclude({ responses, sample }) {
      const { columns } = sample as RowSample;
      const ranksAmong =
        (rows?: readonly number[]) =>
        (name: string): Float64Array =>
          centredRanks(rows ? pickValues(realsIn(columns, name), rows) : realsIn(columns, name));
      const ofAll = outputs.length > 0 ? varied.map(ranksAmong()) : [];
      const overlap = outputs.length > 0 && areCorrelated(subject, ofAll);
      const rows = outputs.flatMap((output, k) => {
        const values = realsIn(columns, output);
        const present = values.includes(Number.NaN)
          ? [...values.keys()].filter((i) => !Number.isNaN(values[i]))
          : undefined;
        const [ranks, ofParameters] = [
          ranksAmong(present)(output),
          present ? varied.map(ranksAmong(present)) : ofAll,
        ];
        const shares = varied.map((_, p) => shareOfVariance(responses[k], p, strata[p], draws));
        const _note = noteOn(
          shares,
          overlap,
          isSample,
          isSample && subject.comparisons.includes(output) && isRare(values),
        );
        return varied.map((parameter, p): Row => {
          const { value = Number.NaN, margin = Number.NaN } = shares[p] ?? {};
          const [share, low, high] = [value, value - margin, value + margin].map((x) =>
            finiteOrNull(Math.min(Math.max(x, 0), 1)),
          );
          const rank_correlation = finiteOrNull(correlation(ofParameters[p], ranks));
          return {
            output,
            parameter,
            share,
            low: isSample ? low : null,
            high: isSample ? high : null,
            rank_correlation,
            _note,
          };
        });
      });
      const warning = `Only the first ${outputs.length} outputs have contributors, to bound the memory. Put first those that matter.`;
      const isCut = outputs.length > 0 && outputs.length < subject.outputs.length;
      return { tables: { contributors: { columns: COLUMNS, rows } }, warnings: isCut ? [warning] : [] };
    },
  };
};
