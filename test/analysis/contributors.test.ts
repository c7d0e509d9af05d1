import { expect, test } from "vitest";
import { contributors } from "../../src/analysis/contributors/contributors.js";
import { yields } from "../../src/analysis/yield.js";
import { summary } from "../../src/cli/summary.js";
import { expectNear, ode, rowsOf, run } from "../support/run.js";
import { analysisOf, formulas, ofSeeds, UNIT } from "./helpers.js";

const NORMAL = { normal: { mean: 0, sd: 1 } };
const NORMALS = { a: NORMAL, b: NORMAL, c: NORMAL };
const column = (rows, name) => rows.map((row) => row[name]);
/** Of two normal quantities with this correlation. */
const spearman = (rho) => (6 / Math.PI) * Math.asin(rho / 2);

const MODELS = {
  linear: {
    f: (a, b) => 1e7 + 2 * a - b,
    shares: [0.8, 0.2, 0],
    ranks: [2, -1, 0].map((slope) => spearman(slope / 5 ** 0.5)),
    note: "",
  },
  "bowl-shaped": {
    f: (a, b, c) => a * a + (b * b) / 2 + c,
    shares: [2, 0.5, 1].map((part) => part / 3.5),
    note: "",
  },
  // E[a + b | a] = 1.6 a, and Var(a + b) = 3.2.
  correlated: {
    f: (a, b) => a + b,
    design: { correlation: { a: { b: 0.6 } } },
    shares: [0.8, 0.8, 0],
    ranks: [0.8, 0.8, 0].map((share) => spearman(share ** 0.5)),
    note: "overlapping",
  },
  "a product": { f: (a, b, c) => a * b + c, shares: [0, 0, 0.5], note: "interactions" },
};

test.each(Object.keys(MODELS).flatMap((name) => ["sobol", "random"].map((type) => [name, type])))(
  "the shares of a model that is %s match their closed forms, in a %s design of 65,536",
  async (name, type) => {
    const { f, design, shares, ranks, note } = MODELS[name];
    const rows = (await analysisOf(NORMALS, { f }, { type, size: 65_536, ...design })).findings(contributors);
    expectNear(column(rows, "share"), shares, type === "sobol" ? 0.004 : 0.012);
    if (ranks) expectNear(column(rows, "rank_correlation"), ranks, 0.015);
    expect(column(rows, "_note")).toEqual([note, note, note]);
  },
);

test.each([128, 2048])(
  "at %d members the intervals cover the shares for 180 of 200 seeds, also that of an idle parameter",
  async (size) => {
    const { f, shares } = MODELS.linear;
    const found = [];
    await ofSeeds(async (seed) =>
      found.push((await analysisOf(NORMALS, { f }, { type: "random", size, seed })).findings(contributors)),
    );
    for (const [k, truth] of shares.entries())
      expect(
        found.filter((rows) => rows[k].low <= truth && truth <= rows[k].high).length,
      ).toBeGreaterThanOrEqual(180);
    expect(found.reduce((sum, rows) => sum + rows[0].high - rows[0].low, 0) / 200).toBeLessThan(
      3 / Math.sqrt(size),
    );
  },
);

test("a grid has exact shares, and an output with nulls has those of its other members", async () => {
  const vary = { a: { values: [2, 0, 1] }, b: { values: [0, 3] } };
  const outputs = {
    bent: (a, b) => (a - 1) ** 2 + b,
    some: (a, b) => (a > 1 ? Number.NaN : a + b),
    same: () => 0.1,
  };
  const rows = (await analysisOf(vary, outputs, {})).findings(contributors);
  const total = 2 / 9 + 9 / 4;
  expectNear(column(rows.slice(0, 4), "share"), [2 / 9 / total, 9 / 4 / total, 0.1, 0.9], 1e-12);
  expectNear(rows[0].rank_correlation, 0, 1e-12);
  expect(rows.slice(3)).toMatchObject([
    { low: null },
    { share: null, _note: expect.stringMatching(/no variation/) },
    { share: null },
  ]);
});

test("yield, ppm, Cp and Cpk are those of the normal distribution", async () => {
  const spec = { x: { min: -3, max: 2 }, y: { min: -1 } };
  const rows = (
    await analysisOf(NORMALS, { x: (a) => a, y: (_, b) => b }, { size: 65_536 }, { spec })
  ).findings(yields);
  const [x, y] = [0.9772498680518208 - 0.0013498980316301, 0.8413447460685429];
  expectNear(column(rows, "yield"), [x, y, x * y], 1e-4);
  expectNear([rows[0].cp, rows[0].cpk, rows[1].cpk, rows[0].ppm / 1e6], [5 / 6, 2 / 3, 1 / 3, 1 - x], 1e-4);
  expect(rows).toMatchObject([
    { output: "x", min: -3, max: 2 },
    { max: null, cp: null },
    { output: null, cpk: null },
  ]);
  for (const [k, truth] of [x, y, x * y].entries())
    expect([rows[k].low <= truth, truth <= rows[k].high]).toEqual([true, true]);
});

test("a member that fails, or has no value, is outside the limits", async () => {
  const { tables } = await run({
    model: ode({ y: 1 }, { y: "p*y^2" }, { p: 0 }),
    vary: { p: { values: [-1, 0, 0.25, 1] } },
    time: { end: 2 },
    outputs: { y_end: "y", root: "sqrt(p)" },
    spec: { y_end: { min: 0 }, root: { max: 9 } },
  });
  expect(column(rowsOf(tables.yield), "yield")).toEqual([0.75, 0.5, 0.5]);
});

test("the summary and the report name the chief causes, the yield, and what is left to interactions", async () => {
  const study = {
    ...formulas({ a: UNIT, b: UNIT, c: UNIT }, { f: "a + 3*c", g: "(a - 0.5)*(b - 0.5)" }, { size: 4096 }),
    spec: { f: { max: 2 } },
  };
  const { run: result } = await run(study);
  const text = summary(result, "out").join("\n");
  expect(text).toMatch(/^f +c 90%, a 1[01]%$/m);
  expect(text).toMatch(/^g +(99|100)% is left to interactions/m);
  expect(text).toMatch(/^f +- +2 +(49|50)[.\d]*% /m);
});

test("the shortfall in the shares of a rare event is not put down to interactions", async () => {
  const study = formulas({ a: UNIT, b: UNIT }, { rare: "a > 0.999", common: "a > 0.75" }, { size: 16_384 });
  const { run: result } = await run(study);
  expect(result.contributors.map(({ _note }) => _note)).toEqual(["rare event", "rare event", "", ""]);
  expect(summary(result, "out").join("\n")).toMatch(/^rare .*too low for so rare an event/m);
});

test.each([
  [{ spec: { g: { min: 0 } } }, /spec.g: "g" is not an output/],
  [{ spec: { f: {} } }, /spec.f: It has no limit/],
  [{ spec: { f: { min: 2, max: 1 } } }, /Swap them/],
  [{ design: { until: { output: "f" } } }, /exactly one of relative and absolute/],
  [{ design: { type: "latin-hypercube", until: { output: "f", absolute: 1 } } }, /takes no "until"/],
  [{ design: { type: "morris", groups: { g: ["a", "z"] } } }, /groups.g\[1\]: "z" is not a varied parameter/],
  [{ design: { type: "morris", groups: { g: ["a"], h: ["a"] } } }, /in the group "g" already/],
  [{ design: { type: "saltelli", groups: { b: ["a"] } } }, /"b" is also a parameter/],
])("%j is refused", (change, message) =>
  expect(run({ ...formulas({ a: UNIT, b: UNIT }, { f: "a" }, {}), ...change })).rejects.toThrow(message),
);
