import { expect, test } from "vitest";
import { onEveryGpu } from "../support/devices.js";
import { expectRatio, run } from "../support/run.js";

onEveryGpu((gpu) =>
  test("skidding balls come to roll at 5/7 of their speed, and none proves stiff", async () => {
    const floor = { radius: 0.1, stiffness: 1e7, dissipation: 5, friction: 0.3 };
    const study = {
      model: {
        kind: "multibody",
        parameters: { v: 2 },
        gravity: [0, 0, -9.81],
        bodies: {
          ball: { mass: 1, inertia: [0.004, 0.004, 0.004], position: [0, 0, 0.1], velocity: ["v", 0, 0] },
        },
        forces: { floor: { type: "contact", bodies: ["ground", "ball"], ...floor } },
      },
      vary: { v: { linspace: [0.125, 8, 64] } },
      time: { end: 1.5 },
      solver: { fallback: "auto" },
      outputs: { speed: "ball.vx" },
    };
    for (const { v, speed, solver } of (await run(study, gpu)).members) {
      expect(solver).toBe("herk5/gpu/f32");
      expectRatio(speed, (5 / 7) * v, 1e-5);
    }
  }),
);
