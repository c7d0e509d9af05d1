import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { Place } from "../../src/input/place.js";
import { nodePlatform } from "../../src/platform/node/platform.js";
import { chooseDevice } from "../../src/run/device.js";
import { execute } from "../../src/run/execute.js";
import { Stopwatch } from "../../src/run/stopwatch.js";
import { planStudy } from "../../src/study/plan.js";
import { ROOT } from "../support/cli.js";
import { cpu, gpus } from "../support/devices.js";
import { expectNear, expectRatio, ode, rowsOf, run } from "../support/run.js";

const RATES = [0.5, 1, 2];
const decay = (convergence) => ({
  model: ode({ x: 1 }, { x: "-k*x" }, { k: 1 }),
  vary: { k: { values: RATES } },
  time: { end: 1 },
  outputs: { x: "x" },
  convergence,
});

test("the heavy top shows orders 2, 3, 4 and 5", async () => {
  const { tables } = await run(parse(readFileSync(join(ROOT, "studies/heavy-top-convergence.yaml"), "utf8")));
  const finest = rowsOf(tables.convergence).filter(
    ({ output, step }) => output === "joint_force" && step === 0.00025,
  );
  expectNear(
    finest.map(({ order }) => order),
    [2, 3, 4, 5],
    0.3,
  );
});

test.each([{ x: "exp(-k*t)" }, undefined])(
  "Euler's errors are those of its closed form, with exact = %o",
  async (exact) => {
    const steps = [0.1, 0.05];
    const { members, rows, tables } = await run(
      { ...decay({ methods: ["euler", "heun"], steps, exact }), record: { times: [1] } },
      cpu,
      { batchSize: 2 },
    );
    const levels = rowsOf(tables.convergence);
    const errors = steps.map((h) => RATES.map((k) => Math.abs((1 - k * h) ** (1 / h) - Math.exp(-k))));
    const [coarse, fine] = errors.map((values) => Math.hypot(...values) / Math.sqrt(3));
    expect(levels[0]).toMatchObject({
      level: 0,
      method: "euler",
      step: 0.1,
      tolerance: null,
      order: null,
      steps: 10,
      evaluations: 10,
      failed: 0,
      at_floor: false,
    });
    expect(levels[2]).toMatchObject({ method: "heun", order: null, evaluations: 20 });
    expectNear(
      [levels[0].error, levels[1].error_max, levels[1].order],
      [coarse, Math.max(...errors[1]), Math.log2(coarse / fine)],
      1e-10,
    );

    const order = RATES.flatMap((_, member) => [0, 1, 2, 3].map((level) => ({ member, level })));
    expect(members).toMatchObject(order);
    expect(rows).toMatchObject(order.map((row, i) => ({ ...row, x: members[i].x })));
    const [statistics] = rowsOf(tables.statistics);
    expect(statistics.count).toBe(3);
    expectRatio(statistics.max, Math.exp(-0.5), 1e-12);
  },
);

test("tolerances are levels too, and a level's failures are counted and not mended", async () => {
  const { tables } = await run({
    ...decay({ tolerances: [1e-4, 1e-7, 1e-10, 1e-14] }),
    solver: { max_steps: 100 },
  });
  const levels = rowsOf(tables.convergence);
  for (const { error, tolerance } of levels.slice(0, 3)) expect(error).toBeLessThan(tolerance);
  expect(levels.map(({ failed }) => failed > 0)).toEqual([false, false, false, true]);
  expect(levels[2].order).toBeGreaterThan(4.5);
});

test.for([
  { ...cpu, first: 4, precision: "f64" },
  { ...gpus[0], first: 2, precision: "f32" },
])("levels at the rounding floor are flagged in $precision", async (device, { skip }) => {
  skip(!device.present);
  const steps = [1 / 2, 1 / 8, 1 / 64, 1 / 512, 1 / 8192, 1 / 32768];
  const { tables } = await run(decay({ methods: ["rk4"], steps, exact: { x: "exp(-k)" } }), device, {
    precision: device.precision,
  });
  expect(rowsOf(tables.convergence).map(({ at_floor }) => at_floor)).toEqual(
    steps.map((_, level) => level >= device.first),
  );
});

test("each method is compiled once, however many steps there are", async () => {
  const data = decay({ methods: ["heun", "rk4"], steps: [0.5, 0.2, 0.1, 0.01], exact: { x: "exp(-k)" } });
  const plan = await planStudy({ data, place: new Place() }, nodePlatform);
  const choice = await chooseDevice(plan, cpu.options, nodePlatform);
  let loads = 0;
  const openCpu = async () => {
    const backend = await choice.openCpu();
    return { ...backend, load: (program) => ++loads && backend.load(program) };
  };
  await execute(plan, { ...choice, openCpu }, { version: "", stopwatch: new Stopwatch() });
  expect(loads).toBe(2);
});

test.each([
  [{ methods: ["rk4"], tolerances: [1e-3] }, /convergence.methods\[0\]: rk4 has no error control/],
  [{ steps: [0.1], tolerances: [0.1] }, /exactly one/],
  [{ steps: [0.1], exact: { y: 1 } }, /convergence.exact.y: "y" is not an output/],
])("%o is refused", (convergence, message) => expect(run(decay(convergence))).rejects.toThrow(message));
