// After a long rest the next step is far too long, and blows up. That must not be taken for the scale of the motion.

import { expect, test } from "vitest";
import { ode, run } from "../../support/run.js";

const shaken = {
  kind: "multibody",
  parameters: { w: 1 },
  bodies: { base: { mass: 1 }, load: { mass: 1 } },
  joints: {
    shaker: { type: "prismatic", bodies: ["ground", "base"], axis: [1, 0, 0], drive: "max(0, t - 1)" },
    rail: { type: "prismatic", bodies: ["base", "load"], axis: [1, 0, 0] },
  },
  forces: { spring: { type: "axial_spring", joint: "rail", stiffness: "w^2" } },
};

/** Each error is the distance from the closed form at t = 3, as a share of the response. */
const CASES = {
  "a load whose base starts to move": [shaken, "w*rail.offset + sin(2*w)"],
  "a spring under a sudden force": [
    ode({ x: 0, v: 0 }, { x: "v", v: "w^2*((t > 1) - x)" }, { w: 1 }),
    "x - 1 + cos(2*w)",
  ],
  "a spring under a ramp": [
    ode({ x: 0, v: 0 }, { x: "v", v: "w^2*(max(0, t - 1) - x)" }, { w: 1 }),
    "v - 1 + cos(2*w)",
  ],
  "a lag that feeds an integral": [
    ode({ a: 0, b: 0 }, { a: "w*((t > 1) - a)", b: "a" }, { w: 1 }),
    "abs(a - 1 + exp(-2*w)) + abs(b - 2 + (1 - exp(-2*w))/w)",
  ],
};

test.each(
  Object.keys(CASES).flatMap((name) =>
    (name.includes("base") ? ["herk5", "tsit5"] : ["tsit5", "dop853", "radau5"]).map((method) => [
      method,
      name,
    ]),
  ),
)("%s follows %s at any frequency", async (method, name) => {
  const [model, error] = CASES[name];
  const { members } = await run({
    model,
    time: { end: 3 },
    solver: { method },
    vary: { w: { log_uniform: [1, 100] } },
    design: { size: 128 },
    outputs: { error: `abs(${error})` },
  });
  expect(members.filter(({ status, error }) => status !== "ok" || error > 2e-3)).toEqual([]);
});
