import { describe, expect, test } from "vitest";
import { expectNear, pick, run } from "../../support/run.js";
import { chainModel, timeStepped } from "../../support/time-stepping.js";

const G = 9.81;

/** A block of 2 kg on a vertical slide, or on another. */
const block = (keys, rest = {}) => ({
  kind: "multibody",
  gravity: [0, 0, -G],
  bodies: { block: { mass: 2 } },
  joints: { slide: { type: "prismatic", bodies: ["ground", "block"], axis: [0, 0, 1], ...keys } },
  ...rest,
});

async function solve(model, end, outputs, rest = {}) {
  const named = Object.fromEntries(outputs.map((output, k) => [`o${k}`, output]));
  const { members, run: summary } = await run({ model, time: { end }, outputs: named, ...rest });
  return {
    rows: members.map((member) => pick(member, Object.keys(named))),
    members,
    warnings: summary.warnings,
  };
}

describe("a stop", () => {
  test.each([{}, { method: "rk4", step: 0.3 }, { method: "radau5" }])(
    "bounces a block until it rests, with %j",
    async (solver) => {
      const [fall, e] = [Math.sqrt(2 / G), 0.8];
      const outputs = [
        { value: "slide.offset", at: fall * (1 + e) },
        { value: "slide.limit_force", at: (0.98 * fall * (1 + e)) / (1 - e) },
        { min: "slide.offset" },
        "slide.limit_force",
        "slide.fz",
      ];
      const { rows } = await solve(block({ limits: [-1, 5], restitution: e }), 5, outputs, { solver });
      expectNear(rows, [[e * e - 1, 0, -1, 2 * G, 2 * G]], 1e-7);
    },
  );

  test("lets go when the load turns", async () => {
    const forces = { lift: { type: "joint_force", joint: "slide", value: `2*${G}*t` } };
    const { rows } = await solve(block({ limits: [0, 100] }, { forces }), 2, [
      { value: "slide.limit_force", at: 0.25 },
      "slide.offset",
    ]);
    expectNear(rows, [[1.5 * G, G / 6]], 1e-7);
  });

  test("that is both limits holds either way", async () => {
    const forces = { shake: { type: "joint_force", joint: "slide", value: "60*sin(5*t)" } };
    const { rows } = await solve(block({ limits: [0, 0], start: { rate: 1 } }, { forces }), 3, [
      "slide.limit_force",
      "slide.offset",
    ]);
    expectNear(rows, [[2 * G - 60 * Math.sin(15), 0]], 1e-9);
  });

  test("does not pull when two are struck at once", async () => {
    const model = block({ limits: [0, 9], start: { rate: -0.1 } }, { gravity: [0, 0, 0] });
    model.bodies.rider = { mass: 2 };
    model.joints.ride = {
      type: "prismatic",
      bodies: ["rider", "block"],
      axis: [0, 0, 1],
      limits: [0, 9],
      start: { rate: -1 },
    };
    expectNear((await solve(model, 1, ["block.vz", "rider.vz"])).rows, [[0.4, 0.4]], 1e-12);
  });

  test("does not resist an event, and catches what it throws", async () => {
    const events = { kick: { at: 1, set: { "slide.rate": G } } };
    const { rows } = await solve(block({ limits: [0, 100] }, { events }), 4, [
      { max: "slide.offset" },
      "slide.offset",
    ]);
    expectNear(rows, [[G / 2, 0]], 1e-7);
  });

  test("fails a member that a drive takes through it", async () => {
    const { members, warnings } = await solve(block({ limits: [-1, 1], drive: "t" }), 2, []);
    expect(warnings.join()).toMatch(/forces "slide" through its stop at 1/);
    expect(members[0].status).toBe("singular");
    expectNear(members[0].t_reached, 1, 1e-6);
  });

  test("fails a member that an event puts beyond it", async () => {
    const events = { move: { at: 1, set: { "slide.offset": -3 } } };
    const { warnings } = await solve(block({ limits: [-1, 1] }, { events }), 2, []);
    expect(warnings.join()).toMatch(/singular.*"slide" is put at -3, beyond its stop at -1/);
  });

  test("is not missed by a swing that only grazes it", async () => {
    const forces = { spring: { type: "axial_spring", joint: "slide", stiffness: 2 } };
    const model = block({ limits: [-2, 0.999], start: { rate: 1 } }, { gravity: [0, 0, 0], forces });
    expectNear((await solve(model, 3, ["energy"])).rows, [[0.999 ** 2]], 1e-4);
  });
});

describe("dry friction", () => {
  test("holds up to its limit, and then slips against it", async () => {
    const model = block({ friction: "F", damping: 1 }, { parameters: { F: 1 } });
    const outputs = ["slide.rate", "slide.friction_force", "slide.damping_force"];
    const { rows } = await solve(model, 1, outputs, { vary: { F: { values: [30, 10, 0] } } });
    const slipping = (F) => [(F - 2 * G) * (1 - Math.exp(-0.5)), F, (2 * G - F) * (1 - Math.exp(-0.5))];
    expectNear(rows, [[0, 2 * G, 0], slipping(10), slipping(0)], 1e-4);
  });

  test("takes twice its share of the amplitude in each swing of a spring", async () => {
    const forces = { spring: { type: "axial_spring", joint: "slide", stiffness: 2 } };
    const model = block({ friction: 0.3, start: { offset: 1 } }, { gravity: [0, 0, 0], forces });
    const { rows } = await solve(model, 20, [
      { value: "slide.offset", at: 2 * Math.PI },
      "slide.offset",
      "slide.rate",
    ]);
    expectNear(rows, [[0.4, -0.1, 0]], 1e-4);
  });

  test("passes on none of an event's impulse", async () => {
    const model = block({}, { events: { kick: { at: 1, set: { "slide.rate": 1 } } } });
    model.joints.slide.axis = [1, 0, 0];
    model.forces = { push: { type: "joint_force", joint: "slide", value: 0.4 } };
    model.bodies.rider = { mass: 2 };
    model.joints.ride = { type: "prismatic", bodies: ["block", "rider"], axis: [1, 0, 0], friction: 0.3 };
    expectNear((await solve(model, 2, ["rider.vx"])).rows, [[0.1 + 0.15]], 1e-9);
  });

  test("is overcome by a drive, also after a dwell", async () => {
    const model = block(
      { friction: 3, drive: "max(0, t - 1)^3 - 6*max(0, t - 2)^3" },
      { gravity: [0, 0, 0] },
    );
    const { rows } = await solve(
      model,
      3,
      [1.5, 3].map((at) => ({ value: "slide.drive_force", at })),
    );
    expectNear(rows, [[2 * 3 + 3, 2 * (12 - 36) - 3]], 1e-6);
  });

  test("acts on both freedoms of a cylindrical joint", async () => {
    const keys = {
      type: "cylindrical",
      at: [0, 0, 0],
      friction: { angle: 1, offset: 4 },
      limits: { offset: [-1, 1] },
      start: { rate: 2 },
    };
    const model = { ...block(keys), bodies: { block: { mass: 2, inertia: [3, 3, 3] } } };
    const { rows } = await solve(model, 10, [
      "slide.angle",
      { time_when: "slide.offset < -0.5" },
      "slide.offset",
    ]);
    expectNear(rows, [[6, Math.sqrt(1 / (G - 2)), -1]], 1e-6);
  });
});

test.each(["joint", "absolute"])(
  "several stops and frictions at once move as time stepping says, in the %s form",
  async (representation) => {
    const links = [
      { mass: 1, limits: [-0.6, 1], friction: 3 },
      { mass: 0.7, limits: [-0.9, 0], friction: 0.5, damping: 0.1 },
      { mass: 1.3, limits: [-0.5, 0.3], friction: 0.8, start: { rate: -1 } },
    ];
    const { rows } = await solve(chainModel(links, { representation }), 1, [
      "j0.angle",
      "j1.angle",
      "j2.angle",
    ]);
    expectNear(rows, [timeStepped(links, 1, 20_000)], 5e-4);
  },
);

test.each([
  [{ limits: [1, -1] }, /joints\.slide\.limits: The lower limit .* above/],
  [{ limits: 1 }, /joints\.slide\.limits: .*\[low, high\]/s],
  [{ restitution: 0.5 }, /joints\.slide\.restitution: There are no stops/],
  [{ limits: [0, 1], restitution: 2 }, /restitution: .* not between 0 and 1/],
  [{ friction: -1 }, /joints\.slide\.friction: .* negative/],
  [{ start: { angle: 1 } }, /joints\.slide\.start\.angle/],
])("%j is refused", (keys, message) => expect(solve(block(keys), 1, [])).rejects.toThrow(message));

test("a method that cannot take stops names those that can", () =>
  expect(solve(block({ friction: 1 }), 1, [], { solver: { method: "hht" } })).rejects.toThrow(
    /hht cannot take .*`friction`.*herk5/s,
  ));

test("only the members whose friction is negative fail", async () => {
  const { members, warnings } = await solve(block({ friction: "F" }, { parameters: { F: 1 } }), 1, [], {
    vary: { F: { values: [-1, 1, 2] } },
  });
  expect(members.map(({ status }) => status)).toEqual(["not_assembled", "ok", "ok"]);
  expect(warnings.join()).toMatch(/the limits or friction of slide/);
});
