// Real robots, from the PyPI package example-robot-data.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { exampleRobots } from "../../scripts/example-robots.js";
import { cpu, gpus } from "../support/devices.js";
import { available } from "../support/require.js";
import { expectNear, pick, reference, run } from "../support/run.js";

const folder = exampleRobots();
const { robots } = reference("robots");
const [llvmpipe] = gpus;
const modelOf = (file, urdf, keys) => ({
  kind: "multibody",
  urdf: { file: join(folder, file), ...urdf },
  ...keys,
});
const UNRESTRAINED = ["limits", "damping", "friction"];
const coordinateOf = (joint) => (joint.includes("finger") ? "offset" : "angle");
const byJoint = (values, entry) =>
  Object.fromEntries(Object.entries(values).map(([joint, value]) => [joint, entry(joint, value)]));

describe.skipIf(!available(folder !== undefined, "example-robot-data"))("real robots", () => {
  const falls = Object.entries(robots).flatMap(([name, { end_with_mimic, ...robot }]) => [
    { name, ...robot, ignore: [...UNRESTRAINED, "mimic"] },
    ...(end_with_mimic
      ? [{ name: `${name} with mimic`, ...robot, end: end_with_mimic, ignore: UNRESTRAINED }]
      : []),
  ]);
  for (const [device, solver, tolerance] of [
    [cpu, { rtol: 1e-10, atol: 1e-10 }, 1e-7],
    [llvmpipe, {}, 1e-3],
  ]) {
    test.skipIf(!device.present).each(falls)(
      `$name falls as in Pinocchio, on ${device.name}`,
      async ({ file, start, end, ignore }) => {
        const joints = byJoint(start, (joint, value) => ({ start: { [coordinateOf(joint)]: value } }));
        const outputs = byJoint(end, (joint) => `${joint}.${coordinateOf(joint)}`);
        const { member } = await run(
          { model: modelOf(file, { ignore }, { joints }), time: { end: 0.5 }, solver, outputs },
          device,
        );
        expectNear(pick(member, Object.keys(end)), Object.values(end), tolerance);
      },
    );
  }

  test("every start of a UR5 assembles in the absolute form, though rounding leaves some just off their joints", async () => {
    const { file, start } = robots.ur5;
    const joints = byJoint(start, (joint, angle) => ({
      start: { angle: joint.includes("lift") ? `${angle} + bend` : angle },
    }));
    const model = modelOf(
      file,
      { ignore: UNRESTRAINED },
      { joints, parameters: { bend: 0 }, representation: "absolute" },
    );
    const { run: result } = await run({ model, vary: { bend: { linspace: [-0.2, 0.2, 2001] } } });
    expect(result.statuses).toEqual({ ok: 2001 });
  });

  test("a floating robot keeps its linear and angular momentum", async () => {
    const { file, start } = robots.solo12;
    const keys = {
      gravity: [0, 0, 0],
      bodies: { base_link: { velocity: [0.3, 0, -0.1], angular_velocity: [1, -2, 0.5] } },
      joints: byJoint(start, (_, angle) => ({ start: { angle, rate: 3 * angle }, damping: 0.002 })),
      forces: { motor: { type: "joint_torque", joint: "FL_HFE", value: "0.02*sin(9*t)" } },
    };
    const model = modelOf(file, { base: "floating", ignore: ["limits"] }, keys);
    const { bodies } = (await run({ model, time: { end: 0 } })).run.study.model;
    const labels = "x y z vx vy vz wx wy wz r11 r12 r13 r21 r22 r23 r31 r32 r33".split(" ");
    const values = Object.keys(bodies).flatMap((name) => labels.map((label) => `${name}.${label}`));
    const solver = { rtol: 1e-10, atol: 1e-10 };
    const { rows } = await run({ model, time: { end: 1 }, solver, record: { times: [0, 1], values } });

    const times = (matrix, v) => matrix.map((row) => row.reduce((sum, entry, j) => sum + entry * v[j], 0));
    // Σ m v, and Σ r × m v + R I ω
    const [before, after] = rows.map((row) => {
      const total = [0, 0, 0, 0, 0, 0];
      for (const [name, { mass, inertia }] of Object.entries(bodies)) {
        const [r, v, w, ...rotation] = [0, 3, 6, 9, 12, 15].map((k) =>
          labels.slice(k, k + 3).map((label) => row[`${name}.${label}`]),
        );
        const spin = times(
          rotation,
          Array.isArray(inertia[0]) ? times(inertia, w) : w.map((x, i) => inertia[i] * x),
        );
        for (const [i, j, k] of [
          [0, 1, 2],
          [1, 2, 0],
          [2, 0, 1],
        ]) {
          total[i] += mass * v[i];
          total[3 + i] += mass * (r[j] * v[k] - r[k] * v[j]) + spin[i];
        }
      }
      return total;
    });
    expect(Math.min(...before.map(Math.abs))).toBeGreaterThan(1e-3);
    expectNear(after, before, 1e-8);
  });

  // scripts/survey-robots.js runs them all.
  test.each([
    ["friction, and a zero pose outside the limits", "go1_description/urdf/go1.urdf"],
    ["links and joints of one name", "anymal_c_simple_description/urdf/anymal.urdf"],
    ["29 joints", "g1_description/urdf/g1_29dof_rev_1_0.urdf"],
    ["a mimic with stops", "panda_description/urdf/panda.urdf"],
    ["a negative principal moment", "tiago_description/robots/tiago_no_hand.urdf"],
    ["no joint", "hector_description/robots/quadrotor_base.urdf"],
  ])("a robot with %s runs at default settings, and gains no energy", async (_, file) => {
    const outputs = { first: { value: "energy", at: 0 }, last: "energy" };
    const { member } = await run({ model: modelOf(file), time: { end: 0.1 }, outputs });
    expect(member.status).toBe("ok");
    expect(member.last - member.first).toBeLessThan(1e-3);
  });

  test("a robot whose fingers have no mass is refused by the link's name", async () => {
    const model = modelOf("romeo_description/urdf/romeo.urdf");
    await expect(run({ model, time: { end: 0.1 } })).rejects.toThrow(
      /romeo.urdf:\d+: joints.\w+: .*"\w+Link"/,
    );
  });
});
