import { expect, test } from "vitest";
import { onEveryDevice } from "../support/devices.js";
import { BAR, column, G, hinge, rootOf, starts, underGravity } from "../support/equilibria.js";
import { expectNear, expectRatio } from "../support/run.js";

onEveryDevice((device) => {
  const tolerance = device.single ? 2e-6 : 1e-13;

  test("a bar finds its sagged pose, or falls from upright", async () => {
    const model = underGravity({
      bodies: { bar: { ...BAR, position: [0, 0, 0.5] } },
      joints: { pin: hinge("ground", "bar", [0, 0, 0]) },
      forces: { coil: { type: "torsional_spring", joint: "pin", stiffness: "k" } },
    });
    const found = await starts(model, { k: [0, 2, 10] }, { angle: "abs(pin.angle)" }, device);
    const buckled = rootOf((a) => 2 * a - (G / 2) * Math.sin(a), 0.1, 4);
    expectNear(column(found, "angle"), [Math.PI, buckled, 0], tolerance);
  });

  test("a ball settles on the floor from any height, and neither rolls nor turns", async () => {
    const model = underGravity({
      bodies: { ball: { mass: 1, inertia: [0.004, 0.004, 0.004], position: [0.3, 0, "h"] } },
      forces: {
        floor: { type: "contact", bodies: ["ground", "ball"], radius: 0.1, stiffness: 1e7, friction: 1 },
      },
    });
    const outputs = { depth: "floor.depth", x: "ball.x", turn: "ball.qy" };
    for (const { depth, x, turn } of (await starts(model, { h: [0.09, 0.101, 2] }, outputs, device)).members)
      expectNear([depth, x, turn], [(G / 1e7) ** (2 / 3), 0.3, 0], tolerance / 10);
  });
});

test.each(["joint", "absolute"])(
  "a parallelogram in %s coordinates stays one through its flat pose",
  async (representation) => {
    const link = (position) => ({ mass: 1, inertia: [0.05, 0.05, 0.05], position });
    const model = underGravity({
      representation,
      bodies: { a: link([0.3, 0, 0.4]), b: link([1.6, 0, 0.8]), c: link([2.3, 0, 0.4]) },
      joints: {
        A: hinge("ground", "a", [0, 0, 0]),
        B: hinge("a", "b", [0.6, 0, 0.8]),
        C: hinge("b", "c", [2.6, 0, 0.8]),
        D: hinge("ground", "c", [2, 0, 0], { limits: [-1, "high"] }),
      },
      forces: { motor: { type: "joint_torque", joint: "A", value: 5 } },
    });
    const found = await starts(model, { high: [0.5, 4] }, { angle: "A.angle", tilt: "b.r13" });
    const free = Math.PI + Math.asin(5 / (2 * G)) - Math.asin(0.6);
    expectNear([column(found, "angle"), column(found, "tilt")], [0.5, free, 0, 0], 1e-11);
  },
);

test("a tilted box lands on all four corners, and a falling pair fails", async () => {
  const corners = [-0.2, 0.2].flatMap((x) => [-0.1, 0.1].map((y) => [x, y, -0.05]));
  const foot = (centre) => ({
    type: "contact",
    bodies: ["ground", "bar"],
    radius: 0,
    centre,
    stiffness: "k",
  });
  const model = underGravity({
    bodies: { bar: { ...BAR, position: [1, 0, 0.3], orientation: { rpy: [0.4, 0.2, 0.3] } }, bob: BAR },
    forces: {
      ...Object.fromEntries(corners.map((centre, k) => [`foot${k}`, foot(centre)])),
      string: {
        type: "spring",
        bodies: ["bar", "bob"],
        points: [
          [0, 0, 0],
          [0, 0, 0],
        ],
        stiffness: 100,
      },
    },
  });
  const found = await starts(
    model,
    { k: [1e7, 0] },
    { first: "foot0.force", last: "foot3.force", x: "bar.x" },
  );
  expectNear([found.member.first, found.member.last, found.member.x], [G / 2, G / 2, 0.75], 1e-9);
  expect(column(found, "status")).toEqual(["ok", "no_equilibrium"]);
});

test("a loaded sphere rolls until its weight is lowest", async () => {
  const model = underGravity({
    bodies: { b: { mass: 1, inertia: [0.004, 0.004, 0.004], position: [0.03, 0.04, 0.1] } },
    joints: {
      r: { type: "rolling_sphere", bodies: ["ground", "b"], radius: 0.1, centre: [-0.03, -0.04, 0] },
    },
  });
  const { member } = await starts(model, {}, { x: "b.x", y: "b.y", z: "b.z" });
  expectNear([member.x, member.y, member.z], [0.03 * Math.PI, 0.04 * Math.PI, 0.05], 1e-11);
});

test("a rod sags as a cantilever, and buckles under its weight beyond Greenhill's load", async () => {
  const beam = {
    type: "inextensible",
    edges: 8,
    from: [0, 0, 0],
    to: ["1 - up", 0, "up"],
    mass_per_length: 1,
    inertia_per_length: [1e-4, 1e-4, 2e-4],
    stiffness: { bending: "EI", torsion: "EI" },
    clamped: ["start"],
  };
  const values = { up: [0, 1], EI: [1e4, (1.05 * G) / 7.837, (0.95 * G) / 7.837] };
  const outputs = { z: "beam.end.z", aside: "hypot(beam.end.x, beam.end.y)" };
  const { members } = await starts(underGravity({ rods: { beam } }), values, outputs);
  expectRatio(members[0].z, -G / 8e4, 1e-6);
  expectNear(members[4].aside, 0, 1e-12);
  expect(members[5].aside).toBeGreaterThan(0.2);
});
