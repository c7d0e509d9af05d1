// Small robots against closed forms.
import { describe, expect, test } from "vitest";
import { expectNear, run } from "../../support/run.js";
import { inertial, joint, link, modelOf, pendulum, planOf, resolved, robot } from "./helpers.js";

const G = 9.81;

/** The values of some expressions at the end, for each member. */
async function valuesOf(model, end, expressions, more = {}) {
  const outputs = Object.fromEntries(expressions.map((text, i) => [`o${i}`, text]));
  const {
    members,
    run: { warnings },
  } = await run({ model, time: { end }, solver: { rtol: 1e-10, atol: 1e-12 }, outputs, ...more });
  return Object.assign(
    members.map((member) => Object.keys(outputs).map((name) => member[name])),
    { warnings },
  );
}
const xyz = (name) => [..."xyz"].map((axis) => `${name}.${axis}`);

/** Rz(yaw) Ry(pitch) Rx(roll) v */
function turn(angles, vector) {
  return angles.reduce((v, angle, axis) => {
    const [j, k, c, s] = [(axis + 1) % 3, (axis + 2) % 3, Math.cos(angle), Math.sin(angle)];
    return v.with(j, c * v[j] - s * v[k]).with(k, s * v[j] + c * v[k]);
  }, vector);
}
const sum = (...vectors) => [0, 1, 2].map((i) => vectors.reduce((total, v) => total + v[i], 0));

describe("frames", () => {
  const [rpy, shift, centre, tip] = [
    [0.3, -0.7, 1.1],
    [0.1, 0.2, 0.3],
    [0.2, -0.1, 0.05],
    [0.4, 0, 0.1],
  ];
  const text = robot(
    link("base", inertial(3, [1, 1, 1], 'xyz="0 0 0.25"')),
    link("arm", inertial(1, [1, 1, 1], `xyz="${centre.join(" ")}"`)),
    link("tip", ""),
    joint("pin", "continuous", "base", "arm", `<origin xyz="${shift.join(" ")}" rpy="${rpy.join(" ")}"/>`),
    joint("tip", "fixed", "arm", "tip", `<origin xyz="${tip.join(" ")}"/><axis xyz="0 0 0"/>`),
  );
  const joints = { pin: { start: { angle: 0.6 } } };
  // The default axis is x.
  const onArm = (point) => sum(shift, turn(rpy, turn([0.6, 0, 0], point)));

  test("a body is at its centre of mass, with its link's axes and origin", async () => {
    const [found] = await valuesOf(modelOf(text, { joints }), 0, [
      ...["base", "base.origin", "arm", "arm.origin", "tip.origin"].flatMap(xyz),
      ...["arm.r12", "arm.r22", "arm.r32"],
    ]);
    const yAxis = turn(rpy, turn([0.6, 0, 0], [0, 1, 0]));
    expectNear(found, [[0, 0, 0.25], [0, 0, 0], onArm(centre), shift, onArm(tip), yAxis], 1e-9);
  });

  const tilt = [0.5, 0.2, -0.9];
  test.each([
    ["fixed", { rpy: tilt }, tilt],
    ["floating", { axis: [0, 2, 0], angle: "h" }, [0, 0.8, 0]],
    ["floating", [1, 0, 0, 1], [0, 0, Math.PI / 2]],
    ["fixed", undefined, [0, 0, 0]],
  ])("a %s base that is placed and turned by %j carries the robot", async (base, orientation, angles) => {
    const bodies = { base: { position: [1, 0, "h"], ...(orientation && { orientation }) } };
    const model = modelOf(text, {
      urdf: { base },
      parameters: { h: 0 },
      bodies,
      joints: base === "fixed" ? joints : {},
    });
    const [found] = await valuesOf(model, 0, xyz("tip.origin"), { vary: { h: { values: [0.8] } } });
    const inBase = base === "fixed" ? onArm(tip) : sum(shift, turn(rpy, tip));
    expectNear(found, sum([1, 0, 0.8], turn(angles, sum(inBase, [0, 0, -0.25]))), 1e-9);
  });

  test("a welded link stays where it is put", async () => {
    const found = await valuesOf(modelOf(text, { bodies: { tip: { position: [1, 2, 3] } } }), 0, xyz("tip"));
    expectNear(found[0], [1, 2, 3], 1e-12);
    expect(found.warnings).toEqual([]);
  });

  test("a link that is put off its hinge gives a warning", async () => {
    const { warnings } = await planOf(text, { bodies: { arm: { position: [1, 2, 3] } } });
    expect(warnings).toEqual([expect.stringMatching(/only redraws arm/)]);
  });

  test("a quaternion may stand for rpy", async () => {
    const [one, other] = [`rpy="0 0 ${Math.PI / 2}"`, 'quat_xyzw="0 0 2 2"'].map((turned) =>
      pendulum({ pin: `<origin ${turned}/>` }),
    );
    expect(await resolved(other)).toEqual(await resolved(one));
  });
});

test("a turned inertial frame, and an inertia that scales with the mass", async () => {
  const [rpy, [ixx, iyy, izz, ixy, ixz, iyz]] = [
    [0.4, 0.9, -0.3],
    [0.3, 0.4, 0.5, 0.02, -0.03, 0.05],
  ];
  const arm = inertial(2, [ixx, iyy, izz, ixy, ixz, iyz], `xyz="0.5 0 0" rpy="${rpy.join(" ")}"`);
  // The joint's axis, y, in the inertial frame
  const [x, y, z] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ].map((unit) => turn(rpy, unit)[1]);
  const moment =
    ixx * x * x + iyy * y * y + izz * z * z + 2 * (ixy * x * y + ixz * x * z + iyz * y * z) + 2 * 0.25;
  const forces = { motor: { type: "joint_torque", joint: "pin", value: 1 } };
  const model = modelOf(pendulum({ arm }), { urdf: { parameters: ["mass"] }, forces });
  const found = await valuesOf(model, 0, ["arm.wy_dot"], { vary: { arm_mass: { values: [2, 6] } } });
  expectNear(
    [...found],
    [1, 3].map((factor) => (1 + factor * G) / (factor * moment)),
    1e-9,
  );
});

test("a mass that is varied must be made a parameter", async () => {
  const varied = valuesOf(modelOf(pendulum()), 0, [], { vary: { arm_mass: { values: [2] } } });
  await expect(varied).rejects.toThrow(/vary.arm_mass: .*\n.*`mass` to `urdf.parameters`/);
});

describe("a slider", () => {
  const slider = pendulum({
    type: "prismatic",
    arm: inertial(2, [1, 1, 1]),
    pin: '<axis xyz="0 0 -1"/><limit lower="-1" upper="0.5"/><dynamics damping="3" friction="4"/>',
  });
  /** 2 x″ = 2 g − friction − damping x′, at t = 1 */
  const fall = (damping, friction) =>
    damping === 0
      ? (G - friction / 2) / 2
      : ((2 * G - friction) / damping) * (1 - (2 / damping) * (1 - Math.exp(-damping / 2)));

  test.each([
    ["rests on its stop", {}, 0.5],
    ["has damping and friction", { urdf: { ignore: ["limits"] } }, fall(3, 4)],
    ["ignores them", { urdf: { ignore: ["limits", "damping", "friction"] } }, fall(0, 0)],
    ["takes the study's keys", { joints: { pin: { limits: null, friction: 1 } } }, fall(3, 1)],
    [
      "has them as parameters",
      { urdf: { ignore: ["limits"], parameters: ["damping", "friction"] }, parameters: { pin_damping: 5 } },
      fall(5, 4),
    ],
  ])("%s", async (_, keys, offset) => {
    const found = await valuesOf(modelOf(slider, keys), 1, ["pin.offset"]);
    expectNear(found[0], [offset], 1e-8);
    expect(found.warnings).toEqual([]);
  });

  test("may be locked, and the mount then bears it and a load", async () => {
    const keys = {
      bodies: { load: { mass: 3, position: [1, 0, 0] } },
      joints: { pin: { type: "fixed" }, grip: { type: "fixed", bodies: ["arm", "load"] } },
    };
    const [found] = await valuesOf(modelOf(slider, keys), 0.1, ["arm.z", "base_mount.fz", "base_mount.my"]);
    expectNear(found, [0, 5 * G, -3 * G], 1e-9);
  });
});

test.each([
  ["floating", [0, 0, -G / 2]],
  // Gravity, less its part along the normal (0, 1, 1)/√2
  ["planar", [0, G / 4, -G / 4]],
])("a link on a %s joint falls", async (type, fallen) => {
  const [found] = await valuesOf(
    modelOf(pendulum({ type, pin: '<origin xyz="0 0 2"/><axis xyz="0 1 1"/>' })),
    1,
    xyz("arm.origin"),
  );
  expectNear(found, sum([0, 0, 2], fallen), 1e-8);
});

describe("mimic", () => {
  const down = (name, inside = "") => [
    link(name),
    joint(name, "prismatic", "base", name, `<axis xyz="0 0 -1"/>${inside}`),
  ];
  const limit = (lower, upper) => `<limit lower="${lower}" upper="${upper}"/>`;
  // b = 2 a + 0.1, and c = −b + 0.3 = −2 a + 0.2
  const geared = (a = "", b = "", c = "") =>
    robot(
      link("base", ""),
      ...down("c", `<mimic joint="b" multiplier="-1" offset="0.3"/>${c}`),
      ...down("a", a),
      ...down("b", `<mimic joint="a" multiplier="2" offset="0.1"/>${b}`),
    );
  const offsets = ["a.offset", "b.offset", "c.offset"];
  const following = (a) => [a, 2 * a + 0.1, -2 * a + 0.2];
  // (1 + 4 + 4) a″ = (1 + 2 − 2) g
  const fallen = G / 18;

  test.each([
    ["from zero", geared(), {}, fallen],
    ["from the leader's start", geared(), { a: { start: { offset: "1/4", rate: 1 } } }, fallen + 1.25],
    ["from a follower's start", geared(), { c: { start: { offset: 1, rate: 2 } } }, fallen - 1.4],
    ["a driven leader", geared(), { a: { drive: "0.2 + sin(t)" } }, 0.2 + Math.sin(1)],
    ["onto a follower's stop", geared(limit(-1, 1), "", limit(-0.4, 5)), {}, 0.3],
    ["against friction in each", geared(...Array(3).fill('<dynamics friction="1"/>')), {}, (G - 5) / 18],
    ["held by friction in each", geared(...Array(3).fill('<dynamics friction="2"/>')), {}, 0],
  ])("joints follow %s", async (_, text, joints, a) => {
    const found = await valuesOf(modelOf(text, { joints }), 1, ["-a.z", ...offsets.slice(1)]);
    expectNear(found[0], following(a), 1e-8);
    expect(found.warnings).toEqual([]);
  });

  test("the followers of a locked leader stay at their offsets", async () => {
    const [found] = await valuesOf(
      modelOf(geared(), { joints: { a: { type: "fixed" } } }),
      1,
      offsets.slice(1),
    );
    expectNear(found, [0.1, 0.2], 1e-8);
  });

  test("followers start where the leader's stop puts them", async () => {
    const found = await valuesOf(modelOf(geared(limit(0.5, 2))), 1, offsets);
    expectNear(found[0], following(0.5 + fallen), 1e-8);
    expect(found.warnings).toHaveLength(1);
  });

  test("a follower's limits that would lock the leader are left out", async () => {
    const { study, warnings } = await planOf(geared(limit(0, 1), "", limit(0.2, 1)));
    expect([study.model.joints.a.limits, study.model.joints.c.limits]).toEqual([[0, 1], undefined]);
    expect(warnings).toEqual([expect.stringMatching(/urdf:4: The limits of c leave no room/)]);
  });

  test("may be ignored", async () => {
    const [found] = await valuesOf(modelOf(geared(), { urdf: { ignore: ["mimic"] } }), 1, offsets);
    expectNear(found, [G / 2, G / 2, G / 2], 1e-8);
  });
});
