import { expect, test } from "vitest";
import { summary } from "../../src/cli/summary.js";
import { runStudy } from "../../src/index.js";
import { describe } from "../../src/results/description.js";
import { mean } from "../sampling/helpers.js";
import { folderWith } from "../support/cli.js";
import { cpu } from "../support/devices.js";
import { hasPython, python } from "../support/python.js";
import { distance, expectNear, ode, rowsOf, run } from "../support/run.js";
import { columnOf, formulas, ishigami, reanalyse, UNIT } from "./helpers.js";

const runJson = async (study) => (await runStudy(study, cpu.options)).run;
const valuesOf = (rows, output, indices) => indices.map((index) => columnOf(rows, output, index));

test("Ishigami's indices match their closed forms", async () => {
  const result = await runJson(ishigami({ type: "saltelli", size: 16_384, second_order: true }));
  const parts = [(1 + (0.1 * Math.PI ** 4) / 5) ** 2 / 2, 49 / 8, (0.08 * Math.PI ** 8) / 225];
  const [s1, s2, s13] = parts.map((part) => part / (3 * mean(parts)));
  const found = valuesOf(result.sensitivity, "f", ["S1", "ST", "S2"]);
  expectNear(found, [s1, s2, 0, s1 + s13, s2, s13, 0, s13, 0], 0.003);
  expect(result.statistics[0]).toMatchObject({ count: 2 * 16_384, _note: "" });
  expect(summary(result, "out").join("\n")).toMatch(
    /Sobol indices of f\n.*\nx1 +0.5.*\nx2 .*\nx3 .*\n.*\nx1 × x3 +0.2/,
  );
});

test("the g-function's indices match their closed forms", async () => {
  const a = [0, 1, 4.5, 9, 99, 99, 99, 99];
  const vary = Object.fromEntries(a.map((_, i) => [`x${i}`, UNIT]));
  const f = a.map((weight, i) => `(abs(4*x${i} - 2) + ${weight})/${1 + weight}`).join("*");
  const { sensitivity } = await runJson(formulas(vary, { f }, { type: "saltelli", size: 16_384 }));
  const parts = a.map((weight) => 1 / (3 * (1 + weight) ** 2));
  const product = parts.reduce((total, part) => total * (1 + part), 1);
  const wanted = [
    parts.map((v) => v / (product - 1)),
    parts.map((v) => (v * product) / (1 + v) / (product - 1)),
  ];
  expectNear(valuesOf(sensitivity, "f", ["S1", "ST"]), wanted, 0.00025);
});

const blocksOf = (rows, length) =>
  Array.from({ length: rows.length / length }, (_, k) => rows.slice(k * length, (k + 1) * length));

// A slip in the centring or in a divisor fades as the sample grows, so these samples are small.
test("Sobol indices are Saltelli's and Jansen's estimates, on values measured from their mean", async () => {
  const { members, run: result } = await run(ishigami({ type: "saltelli", size: 16, second_order: true }));
  const centre = mean(members.map(({ f }) => f));
  const samples = blocksOf(
    members.map(({ f }) => f - centre),
    8,
  ).map((y) => ({ A: y[0], AB: y.slice(1, 4), BA: y.slice(4, 7), B: y[7] }));
  const base = samples.flatMap(({ A, B }) => [A, B]);
  const share = (term) => mean(samples.map(term)) / (mean(base.map((y) => y ** 2)) - mean(base) ** 2);
  const first = [0, 1, 2].map((i) => share(({ A, AB, B }) => B * (AB[i] - A)));
  const total = [0, 1, 2].map((i) => share(({ A, AB }) => (AB[i] - A) ** 2 / 2));
  const second = [
    [0, 1],
    [0, 2],
    [1, 2],
  ].map(([i, j]) => share(({ A, AB, BA, B }) => BA[i] * AB[j] - A * B) - first[i] - first[j]);
  expectNear(valuesOf(result.sensitivity, "f", ["S1", "ST", "S2"]), [first, total, second], 1e-12);
});

test("Morris indices are the mean size and the standard deviation of the effects", async () => {
  const design = { type: "morris", size: 12, levels: 6 };
  const { members, run: result } = await run(formulas({ a: UNIT, b: UNIT }, { f: "sin(7*a)*b" }, design));
  // The levels run from 1/12 to 11/12.
  const effects = ["a", "b"].map((name) =>
    blocksOf(members, 3).map((walk) => {
      const k = walk.findIndex((row) => row[name] !== walk[0][name]);
      return ((5 / 6) * (walk[k].f - walk[k - 1].f)) / (walk[k][name] - walk[k - 1][name]);
    }),
  );
  const deviation = (values) =>
    Math.hypot(...values.map((x) => x - mean(values))) / Math.sqrt(values.length - 1);
  expectNear(
    valuesOf(result.sensitivity, "f", ["mu_star", "sigma"]),
    [effects.map((values) => mean(values.map(Math.abs))), effects.map(deviation)],
    1e-12,
  );
});

test.skipIf(!hasPython("SALib"))("indices match SALib's on the same samples", async () => {
  const designs = [
    { type: "saltelli", size: 4096, second_order: true },
    { type: "saltelli", size: 128 },
    { type: "morris", size: 50, levels: 6 },
  ];
  const runs = await Promise.all(designs.map((design) => run(ishigami(design))));
  const samples = runs.map(({ members }) => members.map(({ x1, x2, x3, f }) => [x1, x2, x3, f]));
  const theirs = python(
    folderWith({ "samples.json": JSON.stringify(samples) }),
    `
import json, numpy as np
from SALib.analyze import morris, sobol
pairs, singles, walks = map(np.array, json.load(open("samples.json")))
problem = {"num_vars": 3, "names": ["x1", "x2", "x3"], "bounds": [[-np.pi, np.pi]] * 3}
a = sobol.analyze(problem, pairs[:, 3], num_resamples=500, seed=1)
b = sobol.analyze(problem, singles[:, 3], calc_second_order=False)
c = morris.analyze(problem, walks[:, :3], walks[:, 3], num_levels=6)
lists = lambda *arrays: [[float(x) for x in array] for array in arrays]
print(json.dumps([lists(a["S1"], a["ST"], a["S2"][np.triu_indices(3, 1)]), lists(b["S1"], b["ST"]),
                  lists(c["mu_star"], c["sigma"]), lists(a["S1_conf"], a["ST_conf"])]))`,
  );
  const ours = [
    ["S1", "ST", "S2"],
    ["S1", "ST"],
    ["mu_star", "sigma"],
  ].map((indices, k) => valuesOf(runs[k].run.sensitivity, "f", indices));
  expectNear(ours, theirs.slice(0, 3), 1e-9);
  // SALib's bootstrap takes the points for independent ones, so its intervals are wider on the whole.
  const margins = runs[0].run.sensitivity.slice(0, 6).map(({ value, high }) => high - value);
  expect(mean(margins)).toBeLessThan(mean(theirs[3].flat()));
});

test("few samples give unclipped indices and a warning, and an offset changes nothing", async () => {
  const [few, many] = await Promise.all(
    [64, 8192].map((size) => runJson(ishigami({ type: "saltelli", size, seed: 1 }))),
  );
  expect(few.warnings.join()).toMatch(/too few samples/);
  expect(many.warnings).toEqual([]);
  expect(Math.min(...columnOf([...few.sensitivity, ...many.sensitivity], "f", "S1"))).toBeLessThan(0);
  for (const { sensitivity } of [few, many]) {
    expect(sensitivity.filter(({ low, value, high }) => low < value && value < high)).toHaveLength(12);
    const numbers = sensitivity.map(({ low, value, high }) => [low, value, high]);
    expect(distance(numbers.slice(0, 6), numbers.slice(6))).toBeLessThan(1e-9);
  }
});

test("failed members give no indices, unless their blocks are dropped", async () => {
  const study = (design) => ({
    ...formulas({ x1: UNIT, x2: UNIT }, { f: "x1 + x2" }, { type: "saltelli", size: 1024, ...design }),
    model: ode({ y: 0 }, { y: "sqrt(0.95 - x1)" }, { x1: 0.5, x2: 0.5 }),
    time: { end: 1 },
  });
  const refused = await runJson(study({}));
  expect(refused.sensitivity).toMatchObject(Array(4).fill({ value: null, _note: "failed members" }));
  expect(refused.warnings.join()).toMatch(/no sensitivity indices.*drop_failed/);

  const dropped = await runJson(study({ drop_failed: true }));
  const share = 0.95 ** 2 / (1 + 0.95 ** 2);
  expectNear(columnOf(dropped.sensitivity, "f", "ST"), [share, 1 - share], 0.015);
  expect(columnOf(dropped.sensitivity, "f", "ST", "_note")).toEqual(["biased", "biased"]);
  expect(dropped.warnings.join()).toMatch(/"f" are biased/);
  expect(summary(dropped, "out")).toContain("Sobol indices of f (biased)");
});

test.each(["saltelli", "morris"])("%s explains constant and null outputs", async (type) => {
  const outputs = { same: "0.1", partial: "sqrt(a - 0.3)", f: "a" };
  const { sensitivity, warnings } = await runJson(
    formulas({ a: UNIT, b: UNIT }, outputs, { type, size: 256 }),
  );
  expect(sensitivity.slice(0, 4)).toMatchObject(
    Array(4).fill({ value: null, low: null, _note: "zero variance" }),
  );
  expect(sensitivity.slice(4, 8)).toMatchObject(Array(4).fill({ value: null, _note: "missing values" }));
  expect(sensitivity[8].value).toBeGreaterThan(0.5);
  expect(warnings.join()).toMatch(/"same" has zero variance.*"partial" has no indices/);
});

test("Morris effects of a linear function are its changes across the levels", async () => {
  const { sensitivity } = await runJson(
    formulas({ a: UNIT, b: UNIT, c: UNIT }, { f: "4*a - 8*b" }, { type: "morris", size: 20 }),
  );
  expectNear(valuesOf(sensitivity, "f", ["mu_star", "sigma"]), [3, 6, 0, 0, 0, 0], 1e-12);
});

test("recorded values have indices over time, in any batches", async () => {
  const study = {
    ...formulas({ a: UNIT, b: UNIT }, {}, { type: "saltelli", size: 512 }),
    model: ode({ y: "a" }, { y: "b" }, { a: 0, b: 0 }),
    time: { end: 2 },
    record: { times: [0, 1, 2] },
  };
  const [whole, split] = await Promise.all([4096, 101].map((batchSize) => run(study, cpu, { batchSize })));
  const rows = rowsOf(whole.tables.sensitivity);
  expect(columnOf(rows, "y", "S1", "t")).toEqual([0, 0, 1, 1, 2, 2]);
  expectNear(columnOf(rows, "y", "S1"), [1, 0, 0.5, 0.5, 0.2, 0.8], 0.02);
  expect(rowsOf(split.tables.sensitivity)).toEqual(rows);
});

test("indices come only from the whole stored design", async () => {
  const {
    run: result,
    tables: { members },
  } = await run(ishigami({ type: "saltelli", size: 16 }));
  expect(reanalyse(members, 3).tables.sensitivity.rows).toEqual(result.sensitivity);
  const other = (await run(ishigami({ type: "random", size: 80 }))).tables.members;
  for (const rows of [members.slice(0, 40), members.slice(5), other]) {
    const { tables, warnings } = reanalyse(rows, 80, describe(members.schema));
    expect(tables.sensitivity.rows).toEqual([]);
    expect(warnings.join()).toMatch(/not the whole saltelli design/);
  }
});

test("a few recorded members of a large design still give indices over time", async () => {
  // x = (a + 2b) t, so the shares are 1/5 and 4/5.
  const { run: result, tables } = await run({
    model: ode({ x: 0 }, { x: "a + 2*b" }, { a: 0, b: 0 }),
    vary: { a: UNIT, b: UNIT },
    design: { type: "saltelli", size: 8192 },
    time: { end: 1 },
    record: { times: [1], members: 4 * 512 },
  });
  expect(result.warnings).toEqual([]);
  expectNear(columnOf(rowsOf(tables.sensitivity), "x", "ST"), [0.2, 0.8], 0.01);
});
