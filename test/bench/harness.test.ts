import { describe, expect, test } from "vitest";
import { alternate } from "../../bench/harness/alternate.js";
import { withEntries } from "../../bench/harness/results.js";
import { chosen } from "../../bench/harness/task.js";
import { sweepCandidate } from "../../bench/solvers/holonom.js";
import { ode } from "../support/run.js";
import { entry } from "./entries.js";

test("the sides take turns", async () => {
  let turn = 0;
  const next = async () => turn++;
  expect(await alternate([next, next], 3)).toEqual([
    [0, 2, 4],
    [1, 3, 5],
  ]);
});

test("a new entry replaces only that of its case and peer", () => {
  const earlier = [
    entry("a", "odeint", [1], [1]),
    entry("a", "scipy", [1], [1]),
    entry("b", "scipy", [1], [1]),
  ];
  const later = entry("a", "scipy", [2], [3]);
  expect(withEntries(earlier, [later])).toEqual([earlier[0], later, earlier[2]]);
});

describe("the command's words", () => {
  const tasks = [
    { case: "a", variant: "cpu", rivals: ["x", "y"] },
    { case: "b", variant: "cpu", rivals: ["x"] },
    { case: "b", variant: "gpu", rivals: ["x", "y"] },
  ];

  test("narrow cases, variants and rivals apart", () => {
    expect(chosen(tasks, [])).toEqual(tasks);
    expect(chosen(tasks, ["b", "cpu"])).toEqual([tasks[1]]);
    expect(chosen(tasks, ["b", "y"])).toEqual([{ ...tasks[2], rivals: ["y"] }]);
  });

  test("are refused if unknown, with those that are known", () => {
    expect(() => chosen(tasks, ["c"])).toThrow("a, b, cpu, gpu, x, y");
  });
});

describe("holonom as a solver", () => {
  function solve(rate) {
    const model = { ...ode({ x: 1 }, { x: rate }), parameters: { p: 1 } };
    const sweep = { model, varied: "p", range: [0, 2], end: 1, outputs: ["x"] };
    return sweepCandidate(sweep, { backend: "cpu", cpuCode: "wasm", batchSize: 7 }).open().solve(49, 1e-10);
  }

  test("picks the checked members out of its batches", async () => {
    const { columns } = await solve("-p*x");
    expect(columns).toEqual([Array.from({ length: 17 }, (_, i) => expect.closeTo(Math.exp(-i / 8), 8))]);
  });

  test("gives no values if a member fails", async () => {
    const { columns } = await solve("p*x^2");
    expect(columns).toEqual([new Array(17).fill(Number.NaN)]);
  });
});
