// What the partitioned, tangent-space and three-field methods all must do.
import { expect, test } from "vitest";
import { bundled, errorIn, names, TIGHT } from "../support/multibody.js";
import { distance, expectNear, pick, reference, run } from "../support/run.js";
import { each } from "./figures.js";
import { PENDULUM, positionsOf, stateOf } from "./mechanisms.js";

/** A pendulum on a moving pivot, geared to a massless wheel, under a load that jumps. */
const DRIVEN = {
  kind: "mechanical",
  coordinates: { x: 0.6, y: -0.8, wheel: 0.36 },
  mass: [1, 1, 0],
  forces: { y: "t < 0.55 ? -3 : -5", wheel: "-wheel - wheel_dot" },
  constraints: { rod: "(x - 0.2*sin(2*t))^2 + y^2 - 1", gear: "wheel - x^2" },
};

/** The error depends on the place in a step. A third of the way is still that when the step is quartered. */
async function observedOrder(study, solver, step) {
  const [exact, coarse, fine] = await each(
    [TIGHT, { ...solver, step }, { ...solver, step: step / 4 }],
    async (chosen) =>
      (await run({ ...study, solver: chosen })).rows.map((row) => pick(row, study.record.values)),
  );
  return Math.log2(distance(coarse, exact) / distance(fine, exact)) / 2;
}

test.each([
  ["sdirk4", 4],
  ["trapezoidal", 2],
  ["tangent-sdirk54", 4],
  ["three-field", 2],
])("%s has order %d between steps, with a drive, a breakpoint and a singular mass", async (method, order) => {
  const record = { times: [1 / 3, 31 / 40 + 1 / 120, 1], values: [...stateOf(DRIVEN), "rod_lambda"] };
  const study = { model: DRIVEN, time: { end: 1, breakpoints: [0.55] }, record };
  expectNear(await observedOrder(study, { method }, 1 / 40), order, 0.3);
});

test.each([
  [{ method: "sdirk4" }, "direct", 4],
  [{ method: "tangent-sdirk54", chart_radius: 0.5 }, "direct", 4],
  [{ method: "three-field" }, "semidirect", 2],
])("%j on the %s product has order %d", async (solver, group, order) => {
  const model = {
    kind: "multibody",
    group,
    gravity: [0, 0, -9.81],
    bodies: { top: { mass: 1, inertia: [0.2, 0.3, 0.4], position: [0, 1, 0], angular_velocity: [0, 3, 1] } },
    joints: { tip: { type: "spherical", bodies: ["ground", "top"], at: [0, 0, 0] } },
  };
  const record = { times: [1 / 3, 1], values: names("top", "x z r11 wx wy") };
  expectNear(await observedOrder({ model, time: { end: 1 }, record }, solver, 1 / 40), order, 0.3);
});

test.each([
  [{ method: "sdirk4", rtol: 1e-6, atol: 1e-6 }, 1e-5],
  [{ method: "tangent-sdirk54", rtol: 1e-6, atol: 1e-6 }, 1e-5],
  [{ method: "tangent-trapezoidal", rtol: 1e-4, atol: 1e-4 }, 2e-3],
])("%j follows the stiff double pendulum between its steps", async (solver, tolerance) => {
  const { times, q, v } = reference("stiff-elbow-pendulum");
  const model = bundled("stiff-double-pendulum");
  const { rows } = await run({ model, time: { end: 2 }, solver, record: { times, values: stateOf(model) } });
  expect(errorIn(rows, positionsOf(model), q)).toBeLessThan(tolerance);
  expect(errorIn(rows, stateOf(model).slice(6), v)).toBeLessThan(10 * tolerance);
});

test("a fixed step that Newton's method cannot take ends the member", async () => {
  const model = { ...PENDULUM, velocities: { y: 50 } };
  const { member } = await run({ model, time: { end: 1 }, solver: { method: "tangent-sdirk54", step: 0.5 } });
  expect(member.status).toBe("no_convergence");
});

test("sdirk4 takes a model with no constraints", async () => {
  const model = { kind: "mechanical", coordinates: { x: 1 }, mass: [1], forces: { x: "-x" } };
  const { member } = await run({
    model,
    time: { end: 1 },
    solver: { method: "sdirk4" },
    outputs: { x: "x" },
  });
  expectNear(member.x, Math.cos(1), 1e-5);
});
