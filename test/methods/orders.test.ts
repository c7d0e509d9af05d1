import { describe, expect, test } from "vitest";
import { onEveryGpu } from "../support/devices.js";
import { KEPLER, ORDER_TEST, Q, V } from "../support/models.js";
import { distance, expectNear, finalValues, pick, reference, run } from "../support/run.js";

const ORDERS = { herk2: 2, herk3: 3, herk4: 4, herk5: 5, euler: 1, heun: 2, rk4: 4, dopri5: 5, tsit5: 5 };
const { values } = reference("half-explicit-order-test");
const NAMES = [...Q, ...V, "a_lambda", "b_lambda"];
const exact = (i) => [...values.q[i], ...values.v[i], ...values.lambda[i]];
const mechanical = (solver) => ({ model: ORDER_TEST, time: { end: 1 }, solver, outputs: finalValues(NAMES) });

function expectOrder([coarse, fine], steps, order) {
  const slope = Math.log(coarse / fine) / Math.log(steps[1] / steps[0]);
  expect(slope).toBeGreaterThan(order - 0.25);
  // The fifth-order methods have small leading error terms, and come down to their order from above.
  expect(slope).toBeLessThan(order + (order === 5 ? 0.9 : 0.3));
}

describe.each(Object.entries(ORDERS))("%s", (method, order) => {
  // Tsitouras's error changes sign near 32 steps, so the slope is taken across that.
  const counts = order < 3 ? [256, 512] : [16, 128];

  test.each(["post", "projection", "none"])(
    `has order ${order} in q, v and λ with stabilization %s`,
    async (stabilization) => {
      const errors = [];
      for (const steps of counts) {
        const { member } = await run(mechanical({ method, stabilization, step: 1 / steps }));
        errors.push(distance(pick(member, NAMES), exact(2)));
        if (stabilization === "projection") expect(member.drift).toBeLessThan(1e-15);
        if (stabilization === "post") expect(member.drift).toBeLessThan(1e-6 * errors.at(-1) + 1e-15);
        if (stabilization === "none") expect(member.drift).toBeGreaterThan(1e-3 * errors.at(-1));
      }
      expectOrder(errors, counts, order);
    },
  );

  // Half-explicit methods take no ODE.
  if (!method.startsWith("herk"))
    test(`has order ${order} on Kepler's orbit`, async () => {
      const errors = [];
      for (const steps of counts.map((count) => 2 * count)) {
        const { member } = await run({
          model: KEPLER,
          time: { end: 1 },
          solver: { method, step: 1 / steps },
          outputs: finalValues(["x", "y"]),
        });
        errors.push(distance([member.x, member.y], reference("kepler-invariants").values.q[1]));
      }
      expectOrder(errors, counts, order);
    });

  onEveryGpu((device) => {
    test("agrees with f64 to single precision", async () => {
      const study = mechanical({ method, step: 1 / 32 });
      const [single, double] = [await run(study, device), await run(study)];
      expect(single.member.solver).toBe(`${method}/gpu/f32`);
      expectNear(pick(single.member, NAMES), pick(double.member, NAMES), 2e-5);
    });
  });
});

describe.each(["herk5", "dopri5", "tsit5", "dop853"])("%s under error control", (method) => {
  test.each([1e-5, 1e-8, 1e-11])("stays near the tolerance %d, between steps too", async (rtol) => {
    const { rows } = await run({
      ...mechanical({ method, rtol, atol: rtol }),
      time: { end: 2 },
      record: { times: [0.25, 0.5, 1, 2] },
    });
    for (const [i, row] of rows.entries())
      expectNear(pick(row, [...Q, ...V]), exact(i).slice(0, 8), 40 * rtol);
    expect(rows).toHaveLength(4);
  });
});

test.each(["dopri5", "tsit5", "dop853"])(
  "%s interpolates an ODE as accurately as it steps",
  async (method) => {
    const model = { kind: "ode", states: { x: 1, y: 0 }, rates: { x: "-y", y: "x" } };
    const { rows, member } = await run({
      model,
      time: { end: 3 },
      solver: { method, rtol: 1e-9, atol: 1e-9 },
      record: { every: 0.001 },
    });
    expect(member.steps).toBeLessThan(100);
    expectNear(
      rows.map(({ x }) => x),
      rows.map(({ t }) => Math.cos(t)),
      3e-9,
    );
  },
);

test("dop853 has order 8 on Kepler's orbit", async () => {
  const convergence = {
    methods: ["dop853"],
    steps: [1 / 16, 1 / 32],
    exact: { x: reference("kepler-invariants").values.q[1][0] },
  };
  const {
    run: { convergence: levels },
  } = await run({ model: KEPLER, time: { end: 1 }, outputs: { x: "x" }, convergence });
  expectNear(levels[1].order, 8, 0.7);
});
