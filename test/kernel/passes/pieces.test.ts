import { expect, test } from "vitest";
import { openCpuBackend } from "../../../src/backends/cpu/backend.js";
import { Place } from "../../../src/input/place.js";
import { systemCompiler } from "../../../src/platform/node/native/compiler.js";
import { nodePlatform } from "../../../src/platform/node/platform.js";
import { loadEngine } from "../../../src/run/engine.js";
import { planStudy } from "../../../src/study/plan.js";
import { hasGcc } from "../../support/compilers.js";
import { named, range } from "../../support/large-models.js";
import { ode } from "../../support/run.js";

/** Members that part ways, with branches, loops, repeats, records and a table. */
const STUDY = {
  model: {
    ...ode(
      named(16, "x", () => 1),
      named(16, "x", (i) => (i > 0 ? `m*(x${i - 1} - x${i})` : "-m*abs(x0) - cam(t)")),
      { m: 1 },
    ),
    tables: { cam: { points: range(3).map((k) => [k, k * k]) } },
  },
  vary: { m: { values: [1, 1.5, 4] } },
  time: { end: 1.5 },
  solver: { atol: 1e-6 },
  outputs: { x: "x15", low: { time_when: "x0 < 0.1" } },
  record: { every: 0.5 },
};
/** Shorter than a repeat's body. */
const TINY = { whole: 0, piece: 20 };

async function solve(options, native, lengths) {
  const { simulation } = await planStudy({ data: STUDY, place: new Place() }, nodePlatform);
  const backend = openCpuBackend(nodePlatform.startThreads(1), native, lengths);
  const engine = await loadEngine(simulation, { ...backend, ...options });
  const members = { count: 3, indices: Float64Array.of(0, 1, 2), parameters: [Float64Array.of(1, 1.5, 4)] };
  return engine.solve(members).finally(() => backend.close());
}

test.each([0, Number.POSITIVE_INFINITY])(
  "WebAssembly in pieces gives the same bits, with loops found beyond %d instructions",
  async (longestUnrolled) => {
    const whole = await solve({});
    expect([...whole.status]).toEqual([1, 1, 1]);
    expect(await solve({ longestUnrolled }, undefined, TINY)).toEqual(whole);
  },
);

test.skipIf(!hasGcc)("C in pieces gives the same bits", async () => {
  let batches = 0;
  const native = { compiler: systemCompiler(TINY), required: true, onUse: () => batches++ };
  expect(await solve({ longestUnrolled: 0 }, native)).toEqual(await solve({}));
  expect(batches).toBe(1);
});
