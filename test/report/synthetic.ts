import { chunkSizeFor, SummaryTree } from "../../src/analysis/summary-tree.js";
import { STATUSES } from "../../src/kernel/status.js";
import { renderReport } from "../../src/report/report.js";
import { reportSamples } from "../../src/report/samples.js";
import { categories, numbers, reals, recordBatch } from "../../src/results/arrow.js";
import { decodeRows } from "../../src/results/decoding.js";
import { encodeIntegers } from "../../src/results/encoding.js";

export const RUN = {
  version: "1",
  device: { backend: "cpu", description: "a processor", precision: "f64" },
  members: 1,
  statuses: { ok: 1 },
  warnings: [],
};

export const described = (parts) => ({
  study: { design: { type: "random" } },
  varied: [],
  outputs: [],
  comparisons: [],
  recorded: [],
  mostRecords: 0,
  ...parts,
});

/** Evenly spread over (0, 1), and differently for each `column`. */
export const spread = (member, column = 0) => ((member + 1) * Math.sqrt(column + 2.1)) % 1;

export function filled(length, value) {
  const values = new Float64Array(length);
  for (let i = 0; i < length; i++) values[i] = value(i);
  return values;
}

const integers = (values) => numbers(encodeIntegers(values));
const status = categories(STATUSES, 0);

/** `columns` gives each column's values; `statusOf` takes a row. */
export function membersBatch(first, count, columns, statusOf = () => "ok") {
  return recordBatch(
    [
      ["member", integers(filled(count, (i) => first + i))],
      ...Object.entries({ drift: new Float64Array(count), ...columns }).map(([name, values]) => [
        name,
        reals(values),
      ]),
      ["status", status(new Int8Array(filled(count, (i) => STATUSES.indexOf(statusOf(i)))))],
    ],
    new Map(),
  );
}

export function trajectoriesBatch(first, count, times, names, value) {
  const column = (cell) => filled(count * times, (i) => cell(first + Math.floor(i / times), i % times));
  return recordBatch(
    [
      ["member", integers(column((member) => member))],
      ["t", reals(column((_, t) => t))],
      ...names.map((name) => [name, reals(column(value))]),
    ],
    new Map(),
  );
}

export function rendered(description, batches, run = {}, tables = {}) {
  const whole = described(description);
  const tree = new SummaryTree(reportSamples(whole), chunkSizeFor(whole));
  for (const batch of batches) tree.addRows(decodeRows(batch));
  const findings = Object.entries(tables).map(([name, rows]) => [name, { columns: {}, rows }]);
  return renderReport(whole, tree.whole(), { ...RUN, ...run }, Object.fromEntries(findings));
}

export const headingsOf = (html) => [...html.matchAll(/<h2>(.*?)<\/h2>/g)].map(([, text]) => text);
export const figureIn = (html, title) =>
  html
    .split("<figure>")
    .find((part) => part.startsWith(`<figcaption>${title}<`))
    ?.split("</figure>")[0];
