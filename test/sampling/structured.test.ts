import { expect, test } from "vitest";
import { tabulatedNormalCdf, upperTail } from "../../src/sampling/distributions/standard-normal.js";
import { columnsOf, designOf, mean, UNIT } from "./helpers.js";

const NORMAL = { normal: { mean: 0, sd: 1 } };
const THREE = { a: UNIT, b: UNIT, c: UNIT };

test.each([
  [{ type: "saltelli", size: 8 }, 40],
  [{ type: "saltelli", size: 8, second_order: true }, 64],
  [{ type: "morris", size: 8 }, 32],
  [{ type: "sobol", size: 8, replicates: 4 }, 32],
  [{ type: "random", size: 32, correlation: { a: { c: 0.5 } } }, 32],
])("%j is the same from its resolved form, and from any member on", async (spec, size) => {
  const design = await designOf(THREE, spec);
  const columns = columnsOf(design);
  expect(design.size).toBe(size);
  expect(columnsOf(await designOf(THREE, design.spec), 7, 19)).toEqual(
    columns.map((column) => column.slice(7, 26)),
  );
});

test("Saltelli's rows are A, each AB, each BA, then B", async () => {
  const columns = columnsOf(await designOf(THREE, { type: "saltelli", size: 4, second_order: true }), 8, 8);
  const letters = columns.map((column) =>
    column.map((x) => (x === column[0] ? "A" : x === column[7] ? "B" : "?")).join(""),
  );
  expect(letters).toEqual(["ABAAABBB", "AABABABB", "AAABBBAB"]);
});

test("a Morris trajectory moves each parameter once, between inner quantiles", async () => {
  const columns = columnsOf(await designOf(THREE, { type: "morris", size: 30, levels: 4 }));
  expect(new Set(columns.flat())).toEqual(new Set([0.125, 0.375, 0.625, 0.875]));
  const orders = new Set();
  for (let at = 0; at < 120; at += 4) {
    const jumps = columns.map((column) =>
      [1, 2, 3].map((row) => Math.abs(column[at + row] - column[at + row - 1])),
    );
    expect(jumps.map((steps) => [...steps].sort())).toEqual(Array(3).fill([0, 0, 0.5]));
    orders.add(jumps.map((steps) => steps.indexOf(0.5)).join(""));
  }
  expect([...orders].sort()).toEqual(["012", "021", "102", "120", "201", "210"]);
});

test("replicates are each stratified, and differ", async () => {
  const [x] = columnsOf(await designOf({ x: UNIT }, { size: 4, replicates: 3 }));
  for (const at of [0, 4, 8])
    expect(
      x
        .slice(at, at + 4)
        .map((u) => Math.floor(4 * u))
        .sort(),
    ).toEqual([0, 1, 2, 3]);
  expect(new Set(x).size).toBe(12);
});

test("the copula's tabulated Φ keeps its digits in the tail", () => {
  const cdf = tabulatedNormalCdf();
  for (let z = -8.2; z < 8.2; z += 0.0371) expect(cdf(z) / upperTail(-z)).toBeCloseTo(1, 13);
});

test("a copula correlates the scores and keeps each distribution", async () => {
  const correlation = { a: { b: 0.8 }, c: { a: -0.3 } };
  const [a, b, c] = columnsOf(await designOf({ a: NORMAL, b: NORMAL, c: UNIT }, { size: 8192, correlation }));
  const moment = (x: number[], y: number[]) => mean(x.map((value, i) => value * y[i]));
  // For a uniform u = Φ(z), E[a u] = ρ / (2 √π).
  const found = [moment(a, b), moment(b, b), moment(c, c), moment(b, c), moment(a, c)];
  expect(found).toEqual([0.8, 1, 1 / 3, 0, -0.15 / Math.sqrt(Math.PI)].map((x) => expect.closeTo(x, 2)));
});

test.each([
  [{ type: "saltelli", correlation: { a: { b: 0.5 } } }, /design.correlation: .*independent parameters/],
  [{ type: "morris", correlation: { a: { b: 0.5 } } }, /design.correlation: .*one parameter at a time/],
  [{ correlation: { a: { b: 0.9, c: 0.9 } } }, /design.correlation: .*not positive definite/],
  [{ correlation: { a: { d: 0.5 } } }, /design.correlation.a.d: "d" is not a varied/],
  [{ correlation: { a: { b: 0.5 }, b: { a: 0.4 } } }, /design.correlation.b.a: .*two different/],
  [{ correlation: { a: { b: 2 } } }, /design.correlation.a.b: 2 is out of range/],
  [{ correlation: [[1]] }, /design.correlation: .*3 × 3/],
  [{ type: "random", replicates: 4 }, /design.replicates: .*sobol or latin-hypercube/s],
  [{ type: "morris", levels: 5 }, /design.levels: .*odd/],
  [{ type: "saltelli", size: 1 }, /design.size: /],
])("%j is refused", async (spec, message) => {
  await expect(designOf(THREE, spec)).rejects.toThrow(message);
});
