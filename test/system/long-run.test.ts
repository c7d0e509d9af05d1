import { expect, test } from "vitest";
import { onEveryDevice } from "../support/devices.js";
import { expectNear, pick, run } from "../support/run.js";

const SLIDER_CRANK = {
  kind: "multibody",
  gravity: [0, -9.81, 0],
  bodies: {
    crank: { mass: 1, inertia: [0.01, 0.01, 0.01], angular_velocity: [0, 0, "2*pi"] },
    slider: { mass: 2, inertia: [0.01, 0.01, 0.01], position: [0.4, 0, 0] },
  },
  joints: {
    bearing: { type: "revolute", bodies: ["ground", "crank"], at: [0, 0, 0], axis: [0, 0, 1] },
    guide: { type: "prismatic", bodies: ["ground", "slider"], axis: [1, 0, 0] },
    rod: {
      type: "distance",
      bodies: ["crank", "slider"],
      at: [
        [0.1, 0, 0],
        [0.4, 0, 0],
      ],
    },
  },
};

onEveryDevice((device) => {
  test("a slider-crank keeps to its constraints between steps for 1,000 turns", async () => {
    const values = ["bearing.rate", "crank.r11", "crank.r21", "slider.x", "slider.vx"];
    const { member, rows } = await run(
      {
        model: SLIDER_CRANK,
        time: { end: 1500 },
        stop_when: "bearing.angle > 2000*pi",
        record: { every: 0.37, values },
      },
      device,
    );
    expect(member.status).toBe("stopped");
    expect(rows.length).toBeGreaterThan(3000);
    const residuals = rows.map((row) => {
      const [rate, c, s, x, v] = pick(row, values);
      const [dx, dy] = [x - 0.1 * c, -0.1 * s];
      return [Math.hypot(dx, dy) - 0.3, (dx * (v + 0.1 * rate * s) - dy * 0.1 * rate * c) / 0.3];
    });
    expectNear(
      residuals,
      rows.map(() => [0, 0]),
      device.single ? 1e-6 : 1e-13,
    );
  });
});
