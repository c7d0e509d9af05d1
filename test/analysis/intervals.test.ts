import { expect, test } from "vitest";
import { sensitivity } from "../../src/analysis/sensitivity/sensitivity.js";
import { statistics } from "../../src/analysis/statistics/statistics.js";
import { StoppingRule } from "../../src/run/stopping.js";
import { analysisOf, ofSeeds, UNIT } from "./helpers.js";

const CUBE = { a: UNIT, b: UNIT, c: UNIT };
/** Each with its mean over the unit cube. */
const OUTPUTS = {
  smooth: [(a, b, c) => Math.exp(a + b + c), (Math.E - 1) ** 3],
  "smooth in one parameter": [(a) => a * a, 1 / 3],
  discontinuous: [(a, b, c) => (a + b < 1.2 ? c : 3), 0.68 * 0.5 + 0.32 * 3],
  "a step near a dyadic point": [(a) => (a < 0.2502 ? 5 : 0), 1.251],
  "a likely event": [(a, b, c) => a + b + c < 1, 1 / 6],
  "a rare event": [(a, b, c) => a + b + c < 0.25, 0.25 ** 3 / 6],
  "often null": [(a, b) => (a * a + b * b < 1 ? a : Number.NaN), 4 / (3 * Math.PI)],
};
const covers = ({ mean_low, mean_high }, truth) => mean_low <= truth && truth <= mean_high;

test.each(Object.keys(OUTPUTS).flatMap((name) => [1024, 1001].map((size) => [name, size])))(
  "the default interval covers the mean of an output that is %s, at %d members, for 180 of 200 seeds",
  async (name, size) => {
    const [f, truth] = OUTPUTS[name];
    const covered = await ofSeeds(async (seed) =>
      covers((await analysisOf(CUBE, { f }, { size, seed })).findings(statistics)[0], truth),
    );
    expect(covered).toBeGreaterThanOrEqual(180);
  },
);

test.each([4096, 8192])(
  "for the borehole function at %d members, the standard error is at most 6 times the true one",
  async (size) => {
    // The ranges of Harper and Gupta (1983).
    const ranges = {
      rw: [0.05, 0.15],
      r: [100, 50_000],
      Tu: [63_070, 115_600],
      Hu: [990, 1110],
      Tl: [63.1, 116],
      Hl: [700, 820],
      L: [1120, 1680],
      Kw: [9855, 12_045],
    };
    const vary = Object.fromEntries(Object.entries(ranges).map(([name, uniform]) => [name, { uniform }]));
    const flow = (rw, r, Tu, Hu, Tl, Hl, L, Kw) =>
      (2 * Math.PI * Tu * (Hu - Hl)) / (Math.log(r / rw) * (1 + Tu / Tl) + (2 * L * Tu) / (rw * rw * Kw));
    const rows = [];
    await ofSeeds(async (seed) =>
      rows.push((await analysisOf(vary, { flow }, { size, seed })).findings(statistics)[0]),
    );
    const average = (f) => rows.reduce((sum, row) => sum + f(row), 0) / rows.length;
    const centre = average(({ mean }) => mean);
    // Student's t with five degrees of freedom is 2.571.
    const ratio =
      average(({ mean, mean_high }) => (mean_high - mean) / 2.571) /
      Math.sqrt(average(({ mean }) => (mean - centre) ** 2));
    expect(ratio).toBeGreaterThan(1);
    expect(ratio).toBeLessThanOrEqual(6);
  },
);

test("the intervals of Saltelli's indices cover those of a product, and are narrower than independent samples would give", async () => {
  const rows = [];
  await ofSeeds(async (seed) =>
    rows.push(
      (
        await analysisOf({ a: UNIT, b: UNIT }, { f: (a, b) => a * b }, { type: "saltelli", size: 512, seed })
      ).findings(sensitivity),
    ),
  );
  for (const [k, truth] of [3 / 7, 3 / 7, 4 / 7, 4 / 7].entries()) {
    expect(
      rows.filter((found) => found[k].low <= truth && truth <= found[k].high).length,
    ).toBeGreaterThanOrEqual(180);
    // Independent samples give about ±0.09.
    expect(rows.reduce((sum, found) => sum + found[k].high - found[k].value, 0) / 200).toBeLessThan(0.04);
  }
});

test.each([
  ["smooth", { relative: 2e-4 }],
  ["discontinuous", { absolute: 0.004 }],
  ["a likely event", { relative: 0.015 }],
  ["a rare event", { relative: 0.3 }],
])("`until` keeps the coverage for an output that is %s", async (name, width) => {
  const [f, truth] = OUTPUTS[name];
  const until = { output: "f", ...width };
  const sizes = new Set();
  const covered = await ofSeeds(async (seed) => {
    const { subject, rowsOf, treeFor } = await analysisOf(CUBE, { f }, { seed, until });
    const [rule, analysis] = [new StoppingRule(subject, until), statistics(subject)];
    const tree = treeFor(analysis);
    let members = 0;
    do {
      tree.addRows(rowsOf(members, rule.nextLook(members)));
      members = rule.nextLook(members);
    } while (!rule.stopsAt(members, () => ({ analyses: { statistics: tree.whole() } })));
    sizes.add(members);
    const [row] = analysis.conclude(tree.whole()).tables.statistics.rows;
    expect(row.mean_high - row.mean).toBeLessThanOrEqual(
      1.000001 * (width.absolute ?? width.relative * row.mean),
    );
    return covers(row, truth);
  });
  expect(Math.max(...sizes)).toBeGreaterThan(2048);
  expect(covered).toBeGreaterThanOrEqual(180);
});
