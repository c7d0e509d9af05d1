import { expect, test } from "vitest";
import { Place } from "../../src/input/place.js";
import { mapOne } from "../../src/sampling/distributions/distribution.js";
import { createDistribution } from "../../src/sampling/distributions/registry.js";
import { folderWith } from "../support/cli.js";
import { hasPython, python } from "../support/python.js";
import { columnsOf, designOf, mean } from "./helpers.js";

const quantileOf = (spec) => {
  const { toQuantiles } = createDistribution(spec, new Place());
  return (p) => mapOne(toQuantiles, p);
};

const TAILS = [2 ** -53, 2 ** -40, 2 ** -23, 2 ** -10];
const PROBABILITIES = [
  ...TAILS,
  ...Array.from({ length: 97 }, (_, k) => (k + 0.37) / 97),
  ...TAILS.map((q) => 1 - q),
];

test.runIf(hasPython("scipy"))("quantiles match SciPy's to 1e-10, in the tails too", () => {
  const cases = [
    ...[0.001, 0.05, 0.5, 1, 2.5, 40, 1e4].map((shape) => [
      { gamma: { shape, scale: 3 } },
      `gamma(${shape}, scale=3)`,
    ]),
    ...[
      [0.5, 0.5],
      [2, 5],
      [1, 1],
      [0.02, 0.03],
      [300, 0.4],
      [0.1, 2000],
      [5e3, 7e3],
    ].map(([a, b]) => [{ beta: { a, b } }, `beta(${a}, ${b})`]),
    [{ beta: { a: 2, b: 3, min: 10, max: 14 } }, "beta(2, 3, 10, 4)"],
    [{ weibull: { shape: 0.7, scale: 2 } }, "weibull_min(0.7, scale=2)"],
    [{ weibull: { shape: 12, scale: 2, shift: 5 } }, "weibull_min(12, 5, 2)"],
    [{ gumbel: { location: 30, scale: 4 } }, "gumbel_r(30, 4)"],
    [{ lognormal: { mean: 2, sd: 1.5 } }, "lognorm(np.log(1.5625) ** 0.5, scale=1.6)"],
  ];
  const theirs = python(
    folderWith(),
    `import json, numpy as np
from scipy.stats import *
ps = ${JSON.stringify(PROBABILITIES)}
print(json.dumps([[float(d.ppf(p) if p < 0.5 else d.isf(1 - p)) for p in ps] for d in [${cases.map(([, call]) => call)}]]))`,
  );
  for (const [k, [spec, call]] of cases.entries()) {
    const quantile = quantileOf(spec);
    const errors = PROBABILITIES.map(
      (p, i) => Math.abs(quantile(p) - theirs[k][i]) / Math.max(theirs[k][i], 1e-290),
    );
    expect(Math.max(...errors), call).toBeLessThan(1e-10);
  }
});

test("at the ends of their range, the shapes give the closed forms", () => {
  const [high, low] = [quantileOf({ beta: { a: 1e8, b: 1 } }), quantileOf({ beta: { a: 1, b: 1e8 } })];
  for (const p of PROBABILITIES) {
    // F = xᵃ, and F = 1 − (1 − x)ᵇ
    expect(high(p) / p ** 1e-8).toBeCloseTo(1, 12);
    expect(low(p) / -Math.expm1(Math.log1p(-p) / 1e8)).toBeCloseTo(1, 10);
  }
  // The median of a gamma distribution is its shape less a third, and 8/(405 shape) more.
  expect(quantileOf({ gamma: { shape: 1e8, scale: 1 } })(0.5)).toBeCloseTo(1e8 - 1 / 3, 4);
});

test("weights give each value its share, also by default, and a grid refuses them", async () => {
  const vary = { k: { values: [5, 1, 3, 9], weights: [1, 2, 5, 0] } };
  const design = await designOf(vary);
  const [column] = columnsOf(design);
  expect([5, 1, 3, 9].map((value) => mean(column.map((x) => Number(x === value))))).toEqual([
    1 / 8,
    2 / 8,
    5 / 8,
    0,
  ]);
  expect(design).toMatchObject({ nominal: [3], extremes: [[1, 5]] });
  await expect(designOf(vary, { type: "grid" })).rejects.toThrow(/vary.k.weights: A grid/);
});

test.each([
  [{ values: [1, 2], weights: [1] }, /1 weights for 2 values/],
  [{ values: [1], weights: [0] }, /Every weight is 0/],
  [{ uniform: [1, 2], weights: [1] }, /`weights` goes only with `values`/],
  [{ lognormal: { mean: 1, sigma: 1 } }, /Give mean and sd, of the parameter itself/],
  [{ weibull: [2, 3] }, /Write weibull: \{ shape: 2, scale: 3 \}/],
  [{ gamma: { shape: 0, scale: 1 } }, /vary.k.gamma.shape: 0 is out of range/],
  [{ beta: { a: 1, b: 1, min: 2 } }, /The lower end, 2, is above the upper end, 1/],
])("%j is refused", async (spec, message) => {
  await expect(designOf({ k: spec })).rejects.toThrow(message);
});
