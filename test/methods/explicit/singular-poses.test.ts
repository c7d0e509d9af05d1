import { describe, expect, test } from "vitest";
import { onEveryGpu } from "../../support/devices.js";
import { parallelogram, sliderCrank } from "../../support/linkages.js";
import { expectNear, run } from "../../support/run.js";
import { DOUBLE_FOUR_BAR, oneAngle } from "../mechanisms.js";

const CRANKS = { first: "g0.angle", second: "g1.angle" };

async function solve(model, end, rtol, outputs = CRANKS, device = undefined) {
  const found = await run({ model, time: { end }, solver: { rtol, fallback: "none" }, outputs }, device);
  return { ...found.member, warnings: found.run.warnings.join("\n") };
}

describe.each(["joint", "absolute"])("in the %s form", (representation) => {
  const linkage = (options, more = {}) => parallelogram({ ...options, more: { representation, ...more } });

  test.each([
    ["at a loose tolerance", {}, 1e-4, 1e-2],
    ["at a tight tolerance", {}, 1e-12, 1e-8],
    ["with a redundant crank, in a tilted plane", { cranks: 3, tilt: 0.3 }, 1e-9, 1e-6],
    ["with a heavy coupler, in microns", { coupler: 1e4, length: 1e-6 }, 1e-9, 1e-6],
    ["from its flat pose", { angle: 0, spin: 1 }, 1e-10, 1e-7],
    ["from its flat pose at rest", { angle: 0, spin: 0, cranks: 3, tilt: 0.7 }, 1e-10, 1e-6],
  ])("a parallelogram stays one %s", async (_, options, rtol, error) => {
    const { model, turnedBy } = linkage(options);
    const { first, second } = await solve(model, 3, rtol);
    expectNear([first, second], [turnedBy(3), turnedBy(3)], error);
  });

  test("a damped parallelogram comes to rest in its flat pose", async () => {
    const { model } = linkage({ angle: 0.5, spin: 0 }, { down: [1, 0], damping: 3 });
    const { first, second } = await solve(model, 30, 1e-6);
    expectNear([first, second], [-0.5, -0.5], 1e-5);
  });

  test("a drive may park it there and go on", async () => {
    const drive = "t < 1 ? -pi/4*(1 - cos(pi*t)) : t < 2 ? -pi/2 : -pi/2 - (t - 2)^2";
    const { second } = await solve(linkage({ spin: 0 }, { first: { drive } }).model, 3, 1e-6);
    expectNear(second, -Math.PI / 2 - 1, 1e-9);
  });

  test("it bounces off a stop there as a parallelogram", async () => {
    const { model } = linkage({}, { down: [0, 0], first: { limits: ["-pi/2", 1], restitution: 0.5 } });
    const { first, second } = await solve(model, 1, 1e-8);
    const wanted = -Math.PI / 2 + 1.5 * (1 - Math.PI / 6);
    expectNear([first, second], [wanted, wanted], 1e-4);
  });

  test("a crank that is too long by 1e-5 turns it onto the crossed branch, even at a loose tolerance", async () => {
    const { first, second } = await solve(linkage({}, { down: [0, 0], longer: 1e-5 }).model, 0.8, 1e-3);
    // Crossed, the cranks turn against each other, and tan(θ₂/2) = −3 tan(θ₁/2) from the flat pose.
    const [one, other] = [first, second].map((angle) => Math.tan((angle + Math.PI / 2) / 2));
    expectNear(other / one, -3, 1e-2);
  });

  test("a flat start with one crank's rate keeps that rate, and warns", async () => {
    const { model } = linkage({ angle: 0, spin: 0 }, { first: { start: { rate: 2 } } });
    for (const body of Object.values(model.bodies))
      for (const key of ["velocity", "angular_velocity"]) delete body[key];
    const { second, warnings } = await solve(model, 0.5, 1e-8);
    expectNear(second, linkage({ angle: 0, spin: 2 }).turnedBy(0.5), 1e-5);
    expect(warnings).toMatch(/starts at a singular pose.*lies on none/);
  });
});

describe("in coordinates", () => {
  test.each([0.3, Math.PI / 2])(
    "a slider-crank whose only row vanishes goes round from the angle %s",
    async (angle) => {
      const { model, turnedBy } = sliderCrank(angle, 6);
      const { turned, warnings } = await solve(model, 3, 1e-11, { turned: `-b - ${angle}` });
      expectNear(turned, turnedBy(3), 1e-8);
      expect(warnings).toBe("");
    },
  );

  test("a double four-bar loses two rows at once", async () => {
    const angle = oneAngle((a) => (-3.5 * 9.81 * Math.cos(a)) / 3, [Math.PI / 2, -1], 5).at(-1);
    const { x, y } = await solve(DOUBLE_FOUR_BAR, 5, 1e-11, { x: "x3 - 2", y: "y3" });
    expectNear([x, y], [Math.cos(angle), Math.sin(angle)], 1e-7);
  });

  test("a drive that pushes past a dead centre fails there", async () => {
    const model = {
      kind: "mechanical",
      coordinates: { x: 0, y: 1 },
      mass: [1, 1],
      constraints: { rod: "x^2 + y^2 - 1", push: "x - t" },
    };
    const { status, warnings } = await solve(model, 2, 1e-6, { y: "y" });
    expect(status).toBe("singular");
    expect(warnings).toMatch(/at t = 1\).*"rod" and "push" become dependent/);
  });

  test("a mass ratio of 1e9 is no singular pose", async () => {
    // The light mass lies between two taut rods. The heavy one falls freely while they are slack.
    const model = {
      kind: "mechanical",
      coordinates: { x1: "sin(0.01)", y1: "-cos(0.01)", x2: 0, y2: "-2*cos(0.01)" },
      mass: [1, 1, 1e9, 1e9],
      forces: { y2: -1e9 },
      constraints: { upper: "x1^2 + y1^2 - 1", lower: "(x2 - x1)^2 + (y2 - y1)^2 - 1", guide: "x2" },
    };
    // It rebounds as the rods straighten, and is back after twice the time of its fall.
    const drop = 2 * (1 - Math.cos(0.01));
    const { x } = await solve(model, 2 * Math.sqrt(2 * drop), 1e-9, { x: "x1" });
    expectNear(x, -Math.sin(0.01), 1e-6);
  });
});

onEveryGpu((device) => {
  test.each([Math.PI / 2, 0])(
    "a parallelogram that starts at the angle %s passes its flat pose in f32",
    async (angle) => {
      const { model, turnedBy } = parallelogram({ angle });
      const { first, second } = await solve(model, 2, 1e-5, CRANKS, device);
      expectNear([first, second], [turnedBy(2), turnedBy(2)], 5e-3);
    },
  );
});
