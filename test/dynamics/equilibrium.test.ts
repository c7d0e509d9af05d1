import { describe, expect, test } from "vitest";
import { BAR, column, G, hinge, rootOf, starts, underGravity } from "../support/equilibria.js";
import { expectNear, pick, run } from "../support/run.js";

describe.each(["joint", "absolute"])("in %s coordinates", (representation) => {
  test("a bar sags on its spring, rests on its stop, and falls from upright", async () => {
    const model = underGravity({
      representation,
      bodies: {
        bar: { ...BAR, position: ["cos(up)/2", 0, "sin(up)/2"], orientation: { rpy: [0, "-up", 0] } },
      },
      joints: { pin: hinge("ground", "bar", [0, 0, 0], { limits: [0, "high"], friction: 0.1 }) },
      forces: { coil: { type: "torsional_spring", joint: "pin", stiffness: "k" } },
    });
    const values = { k: [0, 1, 10, 1e9], high: [0.3, 4], up: [0, Math.PI / 2] };
    const { members } = await starts(model, values, { angle: "pin.angle", stop: "pin.limit_torque" });
    for (const { k, high, up, angle, stop } of members) {
      const resisted = (a) => k * a - (G / 2) * Math.cos(a - up);
      const wanted = Math.min(rootOf(resisted, 1e-12, 4), high);
      expectNear(angle, wanted, 2e-12);
      if (wanted === high) expectNear(stop, resisted(high), 1e-7);
    }
  });

  test("a cart keeps the centre of mass in its place, unless it is held", async () => {
    const cart = (hold) =>
      underGravity({
        representation,
        hold,
        bodies: { cart: { mass: 3 }, bar: BAR },
        joints: {
          rail: { type: "prismatic", bodies: ["ground", "cart"], axis: [1, 0, 0] },
          pin: hinge("cart", "bar", [0, 0, 0]),
        },
      });
    for (const [hold, x] of [
      [[], 0.125],
      [["cart.x"], 0],
    ]) {
      const { member } = await starts(cart(hold), {}, { x: "cart.x", angle: "pin.angle" });
      expectNear([member.x, member.angle], [x, Math.PI / 2], 1e-10);
    }
  });
});

test("members end in the well that a damped motion leads to", async () => {
  const grid = (offset) => Array.from({ length: 8 }, (_, k) => offset + 0.83 * k);
  const { members } = await starts(
    {
      coordinates: { x: "x0", y: "y0" },
      mass: [1, 3],
      potential: "sin(x)*cos(1.3*y) + 0.6*cos(2*x - y) + 0.02*(x^2 + y^2)",
    },
    { x0: grid(-3.1), y0: grid(-2.7) },
    { xe: "x", ye: "y" },
  );
  for (const { x0, y0, xe, ye } of members) {
    let [x, y] = [x0, y0];
    for (let k = 0; k < 40_000; k++) {
      const ripple = 0.6 * Math.sin(2 * x - y);
      [x, y] = [
        x - 0.01 * (Math.cos(x) * Math.cos(1.3 * y) - 2 * ripple + 0.04 * x),
        y - (0.01 / 3) * (-1.3 * Math.sin(x) * Math.sin(1.3 * y) + ripple + 0.04 * y),
      ];
    }
    expectNear([xe, ye], [x, y], 1e-9);
  }
});

test("a double well is left by the nearer side, in any units", async () => {
  const found = await starts(
    { coordinates: { x: "x0*L" }, mass: [1], potential: "((x/L)^2 - 1)^2" },
    { x0: [0, -1e-12, 0.58, -30], L: [1e-9, 1e7] },
    { side: "x/L" },
  );
  for (const { x0, side } of found.members)
    expectNear(x0 === 0 ? Math.abs(side) : side, Math.sign(x0) || 1, 1e-14);
});

test("a stiff spring hides no soft one, and moves no free pair", async () => {
  const { members } = await starts(
    {
      coordinates: { x: 1, y: 2, u: 5, w: 7, a: 1, b: 0 },
      mass: [1, 1, 1, 3, 1, 1],
      potential: "(x - 1)^2/2 - 2*y + k*((y - x - 1)^2 + (w - u - 1)^2 + (hypot(a, b) - 1)^2) + b",
    },
    { k: [1e3, 1e10] },
    { soft: "x", centre: "(u + 3*w)/4", swung: "atan2(b, a)" },
  );
  for (const member of members)
    expectNear(pick(member, ["soft", "centre", "swung"]), [3, 6.5, -Math.PI / 2], 1e-10);
});

test("a lever that is balanced but for rounding stays as it is", async () => {
  const found = await starts(
    { coordinates: { a: "a0" }, mass: [1], potential: "(m*0.3*9.81 - 0.1*9.81*n*m)*cos(a)" },
    { a0: [0, 0.4], m: [0.7, 1.1, 1.3], n: [3] },
    { angle: "a" },
  );
  expectNear(column(found, "angle"), column(found, "a0"), 0);
});

test.each([
  ["a narrow well", "1 - 2*exp(-((x - 5)/0.01)^2)", 5 - 0.01 * Math.sqrt(Math.LN2)],
  ["a detent beyond a jump", "1 + (x > 1) - (x > 5 && x < 5.1 ? 100*(x - 5) : 0)", 5.02],
  ["a small bump", "1 - 1e3*max(0.01 - abs(x - 5), 0)", 4.991],
])("a long slide ends at %s", async (_, force, wanted) => {
  const { member } = await starts({ coordinates: { x: 0 }, mass: [1], forces: { x: force } }, {}, { x: "x" });
  expectNear(member.x, wanted, 1e-13);
});

test("a velocity constraint is obeyed all the way", async () => {
  const { member } = await starts(
    {
      coordinates: { x: 0, a: 0 },
      mass: [1, 1],
      velocity_constraints: { cam: "x_dot - cos(a)*a_dot" },
      potential: "(a - 4)^2 + x",
    },
    {},
    { x: "x", a: "a" },
  );
  const a = rootOf((angle) => 2 * (angle - 4) + Math.cos(angle), 0, 6);
  expectNear([member.x, member.a], [Math.sin(a), a], 1e-11);
});

test("a follower load is balanced, though it has no potential", async () => {
  // Ziegler's column, with a moment on its upper link.
  const { members } = await starts(
    {
      coordinates: { a: 0.1, b: -0.1 },
      kinetic: "(3*a_dot^2 + b_dot^2 + 2*a_dot*b_dot*cos(a - b))/2",
      potential: "(a^2 + (b - a)^2)/2",
      forces: { a: "P*sin(a - b)", b: 0.1 },
    },
    { P: [1, 3] },
    { lower: "a" },
  );
  for (const { P, lower } of members) expectNear(lower, 0.1 - P * Math.sin(0.1), 1e-12);
});

test("a member with no equilibrium fails, and a warning says where it was going", async () => {
  // Past the voltage of pull-in, the plate runs into its electrode. The equations have a root beyond that.
  const found = await starts(
    {
      coordinates: { y: 0, x: 0 },
      mass: [1e-12, 1e-12],
      forces: { y: "-y", x: "-x + V*4/27*1e-18/(1e-6 - x)^2" },
    },
    { V: [0.999, 1.001] },
    { gap: "x*1e6" },
  );
  expect(column(found, "status")).toEqual(["ok", "no_equilibrium"]);
  expectNear(
    found.member.gap,
    rootOf((x) => x * (1 - x) ** 2 - (0.999 * 4) / 27, 0, 1 / 3),
    1e-12,
  );
  expect(found.run.warnings[0]).toMatch(
    /1 member ended as no_equilibrium.*kept moving in `x_dot`.*spring, stop/,
  );
});

test("drives and extra states keep their starting values, and given velocities are dropped", async () => {
  const { member, run: record } = await run({
    model: {
      kind: "mechanical",
      start: "equilibrium",
      coordinates: { x: 0, y: 0 },
      velocities: { y: 7 },
      mass: [1, 1],
      constraints: { drive: "x - 2 - 3*t" },
      forces: { y: "x - y + z + t" },
      states: { z: 0.5 },
      rates: { z: 1 },
    },
    time: { start: 1, end: 1 },
    outputs: { y: "y", xv: "x_dot", yv: "y_dot", z: "z" },
  });
  expectNear(pick(member, ["y", "xv", "yv", "z"]), [6.5, 3, 0, 0.5], 1e-13);
  expect(record.warnings).toEqual([expect.stringMatching(/velocities that were given are not used/)]);
});
