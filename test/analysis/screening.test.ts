import { expect, test } from "vitest";
import { sensitivity } from "../../src/analysis/sensitivity/sensitivity.js";
import { columnsOf, designOf } from "../sampling/helpers.js";
import { expectNear } from "../support/run.js";
import { analysisOf, columnOf, UNIT } from "./helpers.js";

const indices = async (vary, f, design) => (await analysisOf(vary, { f }, design)).findings(sensitivity);

test.each([1, 2, 3, 4, 8, 12, 64])(
  "by default, Morris screening sees a wave of %d periods",
  async (periods) => {
    const wave = (a) => Math.sin(2 * Math.PI * periods * a);
    const [seen] = columnOf(await indices({ a: UNIT }, wave, { type: "morris", size: 64 }), "f", "mu_star");
    expect(seen).toBeGreaterThan(0.8);
  },
);

test("with levels it misses a wave of two periods, and says that it may", async () => {
  const design = { type: "morris", size: 64, levels: 4 };
  expectNear(
    columnOf(await indices({ a: UNIT }, (a) => Math.sin(4 * Math.PI * a), design), "f", "mu_star"),
    [0],
    1e-12,
  );
  expect((await designOf({ a: UNIT }, design)).notes).toEqual([
    expect.stringMatching(/misses an effect that repeats/),
  ]);
});

test("every value of a list is reached, and a linear effect has the size that four levels give it", async () => {
  const vary = { a: UNIT, two: { values: [0, 1] }, many: { linspace: [0, 29, 30] }, one: { values: [7] } };
  const design = { type: "morris", size: 200 };
  expect(new Set(columnsOf(await designOf(vary, design))[2]).size).toBe(30);
  const rows = await indices(vary, (a, two, many, one) => 4 * a + two + many / 30 + one, design);
  expectNear(
    [columnOf(rows, "f", "mu_star"), columnOf(rows, "f", "sigma")],
    [3, 1.5, 0.75, 0, 0, 0, 0, 0],
    1e-6,
  );
});

test("a group moves together, and gets one index", async () => {
  const vary = { a: UNIT, b: UNIT, c: UNIT, d: UNIT };
  const f = (a, b, c) => a + 2 * b + 12 * (a - 0.5) * (c - 0.5);
  // The variances of a, b and the product are 1, 4 and 12 twelfths.
  const sobol = await indices(vary, f, {
    type: "saltelli",
    size: 16_384,
    second_order: true,
    groups: { pair: ["c", "a"] },
  });
  expect(columnOf(sobol, "f", "S1", "parameter")).toEqual(["pair", "b", "d"]);
  expectNear(
    ["S1", "ST", "S2"].map((index) => columnOf(sobol, "f", index)),
    [13 / 17, 4 / 17, 0, 13 / 17, 4 / 17, 0, 0, 0, 0],
    0.005,
  );

  const morris = await indices(vary, (a, b) => 4 * a + b, {
    type: "morris",
    size: 20,
    levels: 4,
    groups: { pair: ["a", "d"] },
  });
  expectNear(columnOf(morris, "f", "mu_star"), [3, 0.75, 0], 1e-12);
  expect(columnOf(morris, "f", "sigma")[0]).toBe(null);
});
