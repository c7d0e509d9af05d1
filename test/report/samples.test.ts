import { expect, test } from "vitest";
import { linearScale, logScale } from "../../src/report/plot/scale.js";
import {
  figureIn,
  filled,
  headingsOf,
  membersBatch,
  rendered,
  spread,
  trajectoriesBatch,
} from "./synthetic.js";

const named = (prefix, count) => Array.from({ length: count }, (_, k) => `${prefix}${k}`);

test("a million members with many columns stay under 3 MB, and a lone failure is shown", () => {
  const [varied, outputs, recorded] = [named("p", 30), named("y", 40), named("r", 20)];
  const size = 50_000;
  const columns = Object.fromEntries(
    [...varied, ...outputs].map((name, k) => [name, filled(size, (i) => spread(i, k))]),
  );
  const usual = (k) => ({
    members: membersBatch(k * size, size, columns, (i) => (i % 9 === 0 ? "max_steps" : "ok")),
    trajectories: trajectoriesBatch(0, k === 0 ? 20 : 0, 1600, recorded, (member, t) => spread(member + t)),
  });
  const lone = Object.fromEntries(Object.keys(columns).map((name) => [name, Float64Array.of(0.54321)]));
  const last = {
    members: membersBatch(1e6, 1, lone, () => "singular"),
    trajectories: trajectoriesBatch(0, 0, 0, recorded, spread),
  };
  const indices = (output, t) =>
    varied.flatMap((parameter, k) =>
      ["S1", "ST"].map((index) => ({
        output,
        t,
        parameter,
        index,
        value: spread(t, k),
        low: -spread(t, k),
        high: 1 + spread(t, k),
      })),
    );
  const sensitivity = [
    ...outputs.flatMap((output) => indices(output, null)),
    ...recorded.slice(0, 7).flatMap((name) => Array.from({ length: 200 }, (_, t) => indices(name, t)).flat()),
  ];
  const html = rendered(
    { varied, outputs, recorded },
    [...Array.from({ length: 20 }, (_, k) => usual(k)), last],
    {},
    { sensitivity },
  );

  expect(Buffer.byteLength(html)).toBeLessThan(3e6);
  expect(html).toContain("Showing 24 of 40 outputs");
  expect(html).toMatch(/Showing 12 of \d+ such pairs/);
  expect(html).toContain("Showing 12 of 20 recorded values");
  expect(html).toContain("singular</td><td>1</td><td>0.54321 to 0.54321");
  expect(html).toMatch(/class="marks c2" d="M[\d. ]+h0"/);
});

test("the report does not depend on how the rows are divided", () => {
  const inBatchesOf = (size) =>
    Array.from({ length: 70_000 / size }, (_, k) => {
      const columns = Object.fromEntries(
        ["a", "b", "y"].map((name, j) => [name, filled(size, (i) => spread(k * size + i, j))]),
      );
      return {
        members: membersBatch(k * size, size, columns, (i) => (columns.b[i] > 0.9 ? "diverged" : "ok")),
        trajectories: trajectoriesBatch(k * size, size, 2, ["x"], spread),
      };
    });
  const description = { varied: ["a", "b"], outputs: ["y"], recorded: ["x"] };
  const html = rendered(description, inBatchesOf(70_000));
  expect(html).toMatch(/A random [\d,]+ of 6[23],\d+ successful members/);
  expect(html).toMatch(/A random [\d,]+ of 70,000 recorded members/);
  expect(rendered(description, inBatchesOf(700)) === html).toBe(true);
});

test("a null is left out, whatever lies under it", () => {
  const members = membersBatch(0, 4, { y: Float64Array.of(1, 2, 3, Number.NaN) });
  const clean = rendered({ outputs: ["y"] }, [{ members }]);
  members.getChild("y").data[0].values[3] = 1000;
  expect(headingsOf(clean)).toContain("Distributions");
  expect(rendered({ outputs: ["y"] }, [{ members }])).toBe(clean);
});

test("values that spread over decades get a log axis", () => {
  const columns = { wide: filled(500, (i) => 10 ** (-6 * spread(i))), even: filled(500, spread) };
  const html = rendered({ outputs: ["wide", "even"] }, [{ members: membersBatch(0, 500, columns) }]);
  expect(figureIn(html, "wide")).toContain(">10⁻⁴<");
  expect(figureIn(html, "even")).toContain(">0.4<");
});

test.each([
  [0, 1],
  [1e6, 1e6 + 1e-3],
  [-1e308, 1e308],
  [1e-300, 3e-300],
  [0, 0],
  [5, 5],
])("an axis from %s to %s has distinct ticks on it", (low, high) => {
  for (const { ticks, fraction } of [linearScale([low, high]), ...(low > 0 ? [logScale([low, high])] : [])]) {
    expect(ticks.length).toBeGreaterThan(1);
    expect(new Set(ticks.map(({ label }) => label)).size).toBe(ticks.length);
    for (const { value } of ticks) expect(Math.abs(fraction(value) - 0.5)).toBeLessThan(0.501);
  }
});

test("every text from the study is escaped", () => {
  const [a, b, y, r] = named(`"><img src=x>`, 4);
  const columns = Object.fromEntries([a, b, y].map((name, k) => [name, filled(50, (i) => spread(i, k))]));
  const batch = {
    members: membersBatch(0, 50, columns, (i) => (i < 5 ? "diverged" : "ok")),
    trajectories: trajectoriesBatch(0, 5, 3, [r], spread),
  };
  const run = {
    version: a,
    warnings: [a],
    device: { backend: a, description: a, precision: a },
    audit: { members: 4, outputs: [{ output: y, error: 1, error_max: 2, spread: null }] },
  };
  const tables = {
    statistics: [{ output: y, count: 1, mean: 1, min: 0, max: 2 }],
    sensitivity: [null, 1].map((t) => ({ output: y, t, parameter: a, index: "ST", value: 1 })),
    convergence: [{ output: y, method: a, level: 0, step: 1, error: 1, order: 2 }],
  };
  const description = {
    study: { description: a, design: { type: a } },
    varied: [a, b],
    outputs: [y],
    recorded: [r],
  };
  for (const [name, rows] of Object.entries(tables)) {
    const html = rendered(description, [batch], run, { [name]: rows });
    expect(html).not.toContain("<img");
    expect(html).toContain("&quot;&gt;&lt;img src=x&gt;2");
    expect(headingsOf(html)).toContain("Accuracy audit");
  }
});
