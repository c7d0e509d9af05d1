import { Field, Float64, makeData, RecordBatch, Schema, Struct } from "apache-arrow";
import { expect, test } from "vitest";
import { studentQuantile, wilsonInterval } from "../../src/analysis/intervals.js";
import {
  EXACT_COUNT,
  mergeSketches,
  quantilesAt,
  sketchOf,
} from "../../src/analysis/statistics/quantiles.js";
import { sortReals } from "../../src/analysis/statistics/sort.js";
import { statistics } from "../../src/analysis/statistics/statistics.js";
import { summary } from "../../src/cli/summary.js";
import { decodeColumn } from "../../src/results/decoding.js";
import { columnsOf, designOf, mean } from "../sampling/helpers.js";
import { expectNear, ode, rowsOf, run } from "../support/run.js";
import { formulas, reanalyse, summarized, UNIT } from "./helpers.js";

const PROBABILITIES = [0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99];

async function normalDraws(size) {
  const values = new Float64Array(size);
  (await designOf({ x: { normal: { mean: 0, sd: 1 } } }, { type: "random", size })).fill(0, size, [values]);
  return values;
}

function quantilesOf(values, length = values.length) {
  const sketch = {
    of: ({ rows, first }) =>
      sketchOf(
        rows.members.get("f").filter((x) => !Number.isNaN(x)),
        first,
      ),
    merge: mergeSketches,
  };
  return quantilesAt(summarized(sketch, values, 2 ** 14, length), PROBABILITIES);
}

test("a grid has NumPy's statistics, and no interval", async () => {
  const study = formulas({ x: { values: [4, -1, 10, 2, 0] } }, { f: "x", big: "x > 3" }, {});
  const [f, big] = rowsOf((await run(study)).tables.statistics);
  expect(f).toMatchObject({ count: 5, mean: 3, mean_low: null, mean_high: null, min: -1, max: 10 });
  expectNear(
    [f.sd, f.q01, f.q05, f.q25, f.q50, f.q75, f.q95, f.q99],
    [19 ** 0.5, -0.96, -0.8, 0, 2, 4, 8.8, 9.76],
    1e-12,
  );
  expect(big).toMatchObject({ mean: 0.4, mean_low: null, q50: 0, q75: 1, _probability: true });
});

test("a study without outputs has an empty table", async () => {
  const { tables } = await run(formulas({ x: UNIT }, {}, { size: 4 }));
  expect([tables.statistics.numRows, tables.statistics.schema.fields[2].name]).toEqual([0, "mean"]);
});

test.each([0, 1e3, -1e4, 1e12])("values around %d are sorted down to the last bit", async (offset) => {
  const values = (await normalDraws(20_000)).map((z) => offset + z);
  const wanted = values.slice().sort();
  sortReals(values);
  expect(values.findIndex((value, i) => value !== wanted[i])).toBe(-1);
});

test("quantiles are exact up to the limit", async () => {
  const values = await normalDraws(EXACT_COUNT);
  const sorted = values.slice().sort();
  const wanted = PROBABILITIES.map((p) => p * (EXACT_COUNT - 1)).map(
    (at) => sorted[Math.floor(at)] * (1 - (at % 1)) + sorted[Math.ceil(at)] * (at % 1),
  );
  expectNear(quantilesOf(values), wanted, 1e-14);
});

test("beyond it ranks are within 1e-4, in any order and any batches", async () => {
  const values = (await normalDraws(1_200_000)).map((z) => Math.exp(5 * z) - 1);
  const sorted = values.slice().sort();
  for (const stream of [values, sorted]) {
    const found = quantilesOf(stream);
    expectNear(
      found.map((q) => sorted.findIndex((x) => x >= q) / sorted.length),
      PROBABILITIES,
      1e-4,
    );
    expect(quantilesOf(stream, 9973)).toEqual(found);
  }
});

test("quantiles stay exact when few of many members have a value, and close when a third do", async () => {
  const draws = await normalDraws(1_500_000);
  for (const [isPresent, tolerance] of [
    [(i) => i > 1.4e6, 1e-5],
    [(i) => draws[i] > 0.43, 1e-4],
  ]) {
    const values = draws.map((z, i) => (isPresent(i) ? z : Number.NaN));
    const sorted = values.filter((z) => !Number.isNaN(z)).sort();
    const ranks = quantilesOf(values).map((q) => sorted.findIndex((x) => x >= q) / (sorted.length - 1));
    expectNear(ranks, PROBABILITIES, tolerance * 1.0001);
  }
});

test("intervals match tabulated values", () => {
  const tabulated = [12.7062047362, 4.3026527297, 2.3646242516, 2.0422724563, 1.9602012399];
  expectNear([1, 2, 7, 30, 10_000].map(studentQuantile), tabulated, 1e-9);
  expectNear([wilsonInterval(0, 100), wilsonInterval(50, 100)], [0, 0.036993, 0.403832, 0.596168], 1e-6);
});

test.each([
  ["independent", { type: "random", size: 256 }],
  ["replicated", { type: "latin-hypercube", size: 32, replicates: 8 }],
] as const)("over 200 seeds, %s intervals cover the mean 180 to 198 times", async (_, design) => {
  let covered = 0;
  for (let seed = 0; seed < 200; seed++) {
    const [x] = columnsOf(await designOf({ x: UNIT }, { ...design, seed }));
    const analysis = statistics({ study: { design }, outputs: ["f"], comparisons: [] });
    const summary = summarized(analysis, Float64Array.from(x, Math.exp), 8);
    const [{ mean_low, mean_high }] = analysis.conclude(summary).tables.statistics.rows;
    if (Number(mean_low) < Math.E - 1 && Math.E - 1 < Number(mean_high)) covered++;
  }
  expect(covered).toBeGreaterThanOrEqual(180);
  expect(covered).toBeLessThanOrEqual(198);
});

test("replicates give a t interval over their means, in any batches", async () => {
  const study = formulas({ x: UNIT }, { f: "x^2", never: "x > 2" }, { size: 64, replicates: 3 });
  const { run: result, members, tables } = await run(study);
  const means = [0, 64, 128].map((at) => mean(members.slice(at, at + 64).map(({ f }) => f)));
  const half = 4.3026527297 * Math.sqrt(mean(means.map((m) => (m - mean(means)) ** 2)) / 2);
  const [f, never] = result.statistics;
  expectNear([f.mean_low, f.mean_high], [mean(means) - half, mean(means) + half], 1e-12);
  expect(f._note).toBe("");
  expect(never).toMatchObject({
    mean: 0,
    mean_low: 0,
    mean_high: wilsonInterval(0, 192)[1],
    _note: "approximate",
  });
  expect(reanalyse(tables.members, 7).tables.statistics.rows).toEqual(result.statistics);
  expect(summary(result, "out").join("\n")).toMatch(/never +192 +0 +~\[0, 0.01962\].*~ approximate/s);
});

test("failed members are left out, with a warning", async () => {
  const model = ode({ y: 1 }, { y: "p*y^2" }, { p: 0 });
  const { run: result } = await run({
    model,
    vary: { p: { values: [0.1, 1, 0.25] } },
    time: { end: 2 },
    outputs: { f: "y" },
  });
  expectNear([result.statistics[0].count, result.statistics[0].mean], [2, 1.625], 1e-4);
  expect(result.warnings.join()).toMatch(/failed members \(1 of 3\).*biased/);
});

test("a stored null is honoured whatever lies beneath it", () => {
  const type = new Float64();
  const fields = [new Field("f", type, true)];
  const children = [makeData({ type, data: Float64Array.of(1, 2, 3), nullBitmap: Uint8Array.of(0b101) })];
  const batch = new RecordBatch(
    new Schema(fields),
    makeData({ type: new Struct(fields), length: 3, children }),
  );
  expect([...decodeColumn(batch.slice(1, 3), "f")]).toEqual([Number.NaN, 3]);
});
