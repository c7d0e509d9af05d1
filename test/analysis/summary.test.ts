import { expect, test } from "vitest";
import { summary } from "../../src/cli/summary.js";

test("observed orders fit in 100 columns, and the floor is marked", () => {
  const outputs = ["a", "b", "c", "d", "e"].map((letter) => letter.repeat(12));
  const convergence = [
    { level: 0, step: 0.1, error: 1e-12, order: null, at_floor: false },
    { level: 1, step: 0.05, error: 5e-13, order: 1, at_floor: true },
  ].flatMap((level) => outputs.map((output) => ({ ...level, method: "rk4", output, failed: 0 })));
  const device = { backend: "cpu", precision: "f64" };
  const run = {
    members: 1,
    statuses: { ok: 2 },
    solvers: { "rk4/cpu/f64": 2 },
    timings: { total: 1 },
    device,
    study: {},
    statistics: [],
  };
  const lines = summary({ ...run, convergence }, "out");
  expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(100);
  expect(lines.join("\n").match(/5.00e-13 +1.00\*/g)).toHaveLength(5);
});
