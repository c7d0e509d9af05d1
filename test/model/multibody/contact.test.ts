import { describe, expect, test } from "vitest";
import { names } from "../../support/multibody.js";
import { expectNear, expectRatio, finalValues, pick, run } from "../../support/run.js";

const G = 9.81;
const solid = (mass, radius) => ({ mass, inertia: Array(3).fill(0.4 * mass * radius ** 2) });
const FLOOR = { type: "contact", bodies: ["ground", "ball"], radius: 0.1, stiffness: 1e7 };
const ROUGH = { dissipation: 5, friction: 0.3 };
const ballOn = (floor, ball = {}, rest = {}) => ({
  kind: "multibody",
  gravity: [0, 0, -G],
  bodies: { ball: { ...solid(1, 0.1), position: [0, 0, 0.1], ...ball } },
  forces: { floor: { ...FLOOR, ...floor } },
  ...rest,
});

test("a bounce has Hertz's depth and duration, keeps its energy, and loses speed as Hunt and Crossley say", async () => {
  const { members } = await run({
    model: ballOn(
      { dissipation: "c" },
      { position: [0, 0, 1], velocity: [0, 0, -2] },
      { gravity: [0, 0, 0], parameters: { c: 0 } },
    ),
    vary: { c: { values: [0, 0.2, 5] } },
    time: { end: 1 },
    solver: { rtol: 1e-9 },
    outputs: {
      depth: { max: "floor.depth" },
      duration: { integral: "floor.depth > 0" },
      gain: { max: "abs(energy - 2)" },
      speed: "ball.vz",
    },
  });
  // Johnson, Contact Mechanics, 11.4. The factor is (4/5) √π Γ(2/5) / Γ(9/10).
  const depth = (5 / 1e7) ** 0.4;
  expectRatio(members[0].depth, depth, 1e-7);
  expectRatio(members[0].duration, (2.9432751843 * depth) / 2, 1e-7);
  expectNear(members[0].gain, 0, 1e-6);
  // a v − ln(1 + a v), with a = 1.5 c, is the same for the speeds of approach before and after.
  const invariant = (v) => 0.3 * v - Math.log(1 + 0.3 * v);
  expectRatio(invariant(-members[1].speed), invariant(2), 1e-6);
  expectRatio(members[2].speed, 1 / 7.5, 1e-5);
});

test("a contact whose bodies part quickly does not pull", async () => {
  const { member } = await run({
    model: ballOn(
      { dissipation: 5 },
      { position: [0, 0, 0.09], velocity: [0, 0, 1] },
      { gravity: [0, 0, 0] },
    ),
    time: { end: 0.1 },
    outputs: { speed: "ball.vz" },
  });
  expectNear(member.speed, 1, 1e-12);
});

const skidding = {
  model: ballOn(ROUGH, { velocity: [1.6, 1.2, 0] }),
  time: { end: 1 },
  outputs: { ...finalValues(names("ball", "vx vy x")), load: "floor.force" },
};

test("a ball skids, and then rolls at 5/7 of its speed", async () => {
  const { member } = await run(skidding);
  expect(member.solver).toMatch(/^herk5/);
  expect(member.steps).toBeLessThan(600);
  expectNear(pick(member, names("ball", "vx vy")), [8 / 7, 6 / 7], 1e-5);
  // It skids for 2 v / (7 μ g), and so gets v / 7 times that further than by rolling.
  expectNear(member["ball.x"], 8 / 7 + ((1.6 / 7) * 4) / (7 * 0.3 * G), 2e-3);
  expectRatio(member.load, G, 1e-3);
});

test("a box on four spheres creeps below the friction angle, and slides above it", async () => {
  const corners = [-0.2, 0.2].flatMap((x) => [-0.1, 0.1].map((y) => [x, y, -0.05]));
  const foot = { ...FLOOR, ...ROUGH, radius: 0.01, normal: ["sin(a)", 0, "cos(a)"] };
  const { members } = await run({
    model: ballOn(
      {},
      { position: ["0.05996*sin(a)", 0, "0.05996*cos(a)"], orientation: { rpy: [0, "a", 0] } },
      {
        parameters: { a: 0 },
        forces: Object.fromEntries(corners.map((centre, k) => [`foot${k}`, { ...foot, centre }])),
      },
    ),
    vary: { a: { values: [0.28, 0.4] } },
    time: { end: 1 },
    outputs: { speed: "ball.ux", carried: "foot0.fz + foot1.fz + foot2.fz + foot3.fz" },
  });
  expectNear(members[0].speed, 5e-4, 5e-4);
  expectRatio(members[0].carried, G, 1e-4);
  expectRatio(members[1].speed, G * (Math.sin(0.4) - 0.3 * Math.cos(0.4)), 1e-3);
  for (const { steps } of members) expect(steps).toBeLessThan(2000);
});

describe("two free bodies", () => {
  const [a, b] = [solid(1, 0.2), solid(3, 0.3)];
  const worldSpin = (name, i) =>
    [..."xyz"].map((axis, j) => `${name}.r${i}${j + 1}*${name}.w${axis}`).join(" + ");
  const total = (term) => `${term("a", a)} + ${term("b", b)}`;
  const momenta = ["xyz", "yzx", "zxy"].flatMap(([x, y, z], i) => [
    total((n, { mass }) => `${mass}*${n}.v${x}`),
    total(
      (n, { mass, inertia }) =>
        `${mass}*(${n}.${y}*${n}.v${z} - ${n}.${z}*${n}.v${y}) + ${inertia[0]}*(${worldSpin(n, i + 1)})`,
    ),
  ]);
  const kept = Object.fromEntries(momenta.map((text, k) => [`momentum${k}`, text]));
  const centre = [0.02, 0.01, 0];

  test.each([
    ["spheres", { radii: [0.2, 0.3], centres: [centre, [0, 0.03, 0.01]] }],
    ["a plane and a sphere", { radius: 0.3, centre, at: [0.1, 0, 0], normal: [1, 0.2, 0] }],
  ])("that meet as %s keep momentum and angular momentum", async (_, shape) => {
    const { rows } = await run({
      model: {
        kind: "multibody",
        bodies: {
          a: { ...a, velocity: [2, 0.3, 0], angular_velocity: [1, 0.2, -0.5] },
          b: {
            ...b,
            position: [0.7, 0.2, 0.1],
            angular_velocity: [0, 4, 3],
            orientation: { rpy: [1, 2, 3] },
          },
        },
        forces: {
          hit: {
            type: "contact",
            bodies: ["a", "b"],
            ...shape,
            stiffness: 1e4,
            friction: 0.2,
            slip_speed: 0.1,
          },
        },
      },
      time: { end: 0.4 },
      solver: { rtol: 1e-9 },
      record: { times: [0, 0.4], values: { ...kept, pushed: "b.vx", energy: "energy" } },
    });
    expectNear(pick(rows[1], Object.keys(kept)), pick(rows[0], Object.keys(kept)), 1e-7);
    expect(rows[1].pushed).toBeGreaterThan(0.2);
    expect(rows[1].energy).toBeLessThan(rows[0].energy - 0.01);
  });
});

test("a fast ball cannot pass through a small one, or miss a graze", async () => {
  const { members } = await run({
    model: {
      kind: "multibody",
      parameters: { y: 0 },
      bodies: { a: { mass: 1, position: [-10, "y", 0], velocity: [300, 0, 0] }, b: { mass: 1 } },
      forces: { hit: { type: "contact", bodies: ["a", "b"], radii: [0.001, 0.001], stiffness: 1e20 } },
    },
    vary: { y: { values: [0, 0.001, 0.00198, 0.00201] } },
    time: { end: 1 },
    outputs: { speed: "hypot(b.vx, b.vy)" },
  });
  // Rigid spheres of one mass pass on the part of the velocity along their centres.
  for (const { y, speed } of members)
    expectNear(speed, 300 * Math.sqrt(Math.max(1 - (y / 0.002) ** 2, 0)), 0.5);
});

test("members with a negative friction fail", async () => {
  const { members, run: record } = await run({
    ...skidding,
    model: { ...ballOn({ friction: "mu" }), parameters: { mu: 0 } },
    vary: { mu: { values: [-0.1, 0.1, 0.2] } },
    time: { end: 0.01 },
  });
  expect(members.map(({ status }) => status)).toEqual(["diverged", "ok", "ok"]);
  expect(record.warnings.join()).toMatch(/friction of the force "floor" is negative for some values of mu/);
});

test.each([
  [{ radius: undefined }, /forces.floor: Nothing gives the size/],
  [{ radii: [1, 1] }, /`radius` and `radii` are alternatives/],
  [
    { radius: undefined, radii: [1, 1], normal: [0, 0, 1] },
    /floor.normal: `normal` does not go with `radii`/,
  ],
  [{ radius: undefined, radii: [0, 0] }, /Both radii .* are zero/],
  [{ radius: -1 }, /floor.radius: The radius .* is negative/],
  [{ stiffness: undefined }, /floor.stiffness: This key is missing/],
  [{ dissipation: -1 }, /floor.dissipation: .* is negative/],
  [{ slip_speed: 0 }, /floor.slip_speed: .* is 0/],
  [{ bodies: ["ball", "ground"] }, /floor.bodies: .*\n.*plane first/],
])("a contact with %j is refused", (floor, message) =>
  expect(run({ model: ballOn(floor), time: { end: 1 } })).rejects.toThrow(message),
);
