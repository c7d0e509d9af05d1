// sensitivity.arrow, and the warnings about it.

import type { Description } from "../../results/description.js";
import type { AnalysisFactory, Findings, Row } from "../analysis.js";
import { outOf, quoted } from "../wording.js";
import type { BlockSums } from "./blocks.js";
import { Blocks } from "./blocks.js";
import { estimatorFor } from "./design.js";
import type { Estimator } from "./estimator.js";
import { type Indices, judge, type Note, rowsOf } from "./indices.js";

const COLUMNS: Findings["columns"] = {
  output: "text",
  t: "real",
  parameter: "text",
  parameter2: "text",
  index: "text",
  value: "real",
  low: "real",
  high: "real",
  _note: "text",
};

interface Part {
  readonly rows: readonly Row[];
  readonly warnings: readonly string[];
}

export const sensitivity: AnalysisFactory<BlockSums> = (description) => {
  const estimator = estimatorFor(description);
  if (!estimator) return undefined;
  const blocks = new Blocks(description, estimator);
  return {
    of: (chunk) => blocks.of(chunk),
    merge: (earlier, later) => blocks.merge(earlier, later),
    conclude(sums) {
      const { rows, warnings } = conclude(description, blocks, sums);
      return { tables: { sensitivity: { columns: COLUMNS, rows } }, warnings };
    },
  };
};

const howToDrop = ({ blockName }: Estimator): string =>
  `design.drop_failed to true to leave out whole ${blockName}, which biases the indices`;

function conclude(description: Description, blocks: Blocks, sums: BlockSums): Part {
  const { estimator } = blocks;
  const { study, outputs } = description;
  const { type, size = 0, drop_failed } = study.design;
  const members = size * estimator.rows;
  if (!sums.followsDesign || sums.members !== members) {
    const warning = `There are no sensitivity indices, because these rows are not the whole ${type} design of ${members.toLocaleString("en")} members, in order. If they are a shard, merge all the shards.`;
    return { rows: [], warnings: [warning] };
  }
  if (sums.failed > 0 && !drop_failed) {
    return {
      rows: outputs.flatMap((name) => rowsOf(name, null, { note: "failed members" }, estimator)),
      warnings: [
        `There are no sensitivity indices, because ${outOf(sums.failed, members)} members failed. Narrow the ranges to where the model runs, or set ${howToDrop(estimator)}.`,
      ],
    };
  }
  const parts = [ofOutputs(description, blocks, sums), overTime(description, blocks, sums)];
  return { rows: parts.flatMap(({ rows }) => rows), warnings: parts.flatMap(({ warnings }) => warnings) };
}

function ofOutputs(
  { study, outputs }: Description,
  { estimator, grouping }: Blocks,
  summary: BlockSums,
): Part {
  const { size = 0, drop_failed = false } = study.design;
  const { blockName } = estimator;
  const found = summary.outputs.map((sums) => judge(sums, grouping, size, drop_failed));
  const warnings = outputs.flatMap((name, k) => {
    const lost = `${outOf(size - summary.outputs[k].count, size)} ${blockName}`;
    const texts: Partial<Record<Note, string>> = {
      "zero variance": `Output "${name}" has zero variance: it is the same for all members, so its indices are null.`,
      "missing values": `Output "${name}" has no indices, because it has null values in ${lost}. Define it for every member${drop_failed ? "" : `, or set ${howToDrop(estimator)}`}.`,
      biased: `The indices of "${name}" are biased: ${lost} were dropped for a failed member or a null value.`,
    };
    return texts[found[k].note] ?? [];
  });
  const vague = outputs.filter((_, k) => found[k].vague);
  if (vague.length > 0) {
    warnings.push(
      `There are too few samples to trust the indices of ${quoted(vague)}. Raise design.size: four times the ${blockName} halve the intervals.`,
    );
  }
  return { rows: outputs.flatMap((name, k) => rowsOf(name, null, found[k], estimator)), warnings };
}

function overTime(
  { study, recorded }: Description,
  { estimator, histories }: Blocks,
  { histories: { byTime, overflowed } }: BlockSums,
): Part {
  if (!histories) return { rows: [], warnings: [] };
  const { size = 0, drop_failed = false } = study.design;
  const recordedMembers = study.record?.members ?? Number.POSITIVE_INFINITY;
  const blocks = Math.min(size, Math.floor(recordedMembers / estimator.rows));
  if (blocks < 2) {
    return {
      rows: [],
      warnings: ["Too few members are recorded for indices over time. Remove record.members to have them."],
    };
  }

  const times = [...byTime].sort(([a], [b]) => a - b);
  const found = recorded.map((_, k) =>
    times.map(([, sums]) => judge(sums[k], histories.grouping, blocks, drop_failed)),
  );
  const rows = recorded.flatMap((name, k) =>
    times.flatMap(([t], i) => rowsOf(name, t, found[k][i], estimator)),
  );

  const warnings: string[] = [];
  const warnOf = (applies: (history: Indices[]) => boolean, text: string): void => {
    const names = recorded.filter((_, k) => applies(found[k]));
    if (names.length > 0) warnings.push(`The indices over time of ${quoted(names)} ${text}.`);
  };
  const somewhere = (wanted: Note) => (history: Indices[]) => history.some(({ note }) => note === wanted);
  warnOf(somewhere("biased"), `are biased where ${estimator.blockName} were dropped`);
  warnOf(somewhere("missing values"), "are null at times when some members have no value");
  warnOf(
    (history) => history.length > 0 && history.every(({ note }) => note === "zero variance"),
    "are null, because they have zero variance",
  );
  warnOf(
    (history) => history.filter(({ vague }) => vague).length > history.length / 2,
    `rest on too few samples. Raise ${blocks < size ? "record.members" : "design.size"}`,
  );
  if (overflowed) {
    warnings.push(
      `Indices over time stop after ${histories.mostTimes.toLocaleString("en")} times, to bound the memory. Record fewer times or values.`,
    );
  }
  return { rows, warnings };
}
