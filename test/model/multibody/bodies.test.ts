import { describe, expect, test } from "vitest";
import { MATRIX, names, TIGHT } from "../../support/multibody.js";
import { expectNear, finalValues, pick, run } from "../../support/run.js";

describe("an orientation", () => {
  const entries = names("b", MATRIX);
  const matrixOf = async (orientation) => {
    const model = { kind: "multibody", parameters: { a: 0 }, bodies: { b: { mass: 1, orientation } } };
    const study = { model, vary: { a: { values: [0.3, 2.5] } }, time: { end: 0.1 } };
    return pick((await run({ ...study, outputs: finalValues(entries) })).members[1], entries);
  };

  test("by rpy is Rz(yaw) Ry(pitch) Rx(roll)", async () => {
    const [[cr, sr], [cp, sp], [cy, sy]] = [2.5, -0.7, 1.25].map((angle) => [
      Math.cos(angle),
      Math.sin(angle),
    ]);
    const wanted = [
      [cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr],
      [sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr],
      [-sp, cp * sr, cp * cr],
    ];
    expectNear(await matrixOf({ rpy: ["a", -0.7, "a/2"] }), wanted, 1e-14);
  });

  test("by a third of a turn about (1, 1, 1) takes x to y, y to z and z to x", async () => {
    const found = await matrixOf({ axis: ["a", 2.5, 2.5], angle: "2*pi/3 + a - 2.5" });
    expectNear(found, [0, 0, 1, 1, 0, 0, 0, 1, 0], 1e-14);
  });

  test.each([
    [{ axis: [0, 0, 1] }, /orientation: .* has no `angle`/],
    [{ angle: 1 }, /orientation: .* has no `axis`/],
    [{ axis: [0, 0, 0], angle: 1 }, /orientation.axis: The axis .* is zero/],
    [{ rpy: [0, 0, 1], angle: 1 }, /`rpy` and `angle` are alternatives/],
    [{ rpy: [0, 1] }, /orientation.rpy: .*\n.*\[roll, pitch, yaw\]/],
    [{ ryp: [0, 0, 1] }, /Unknown key "ryp".*\n.*rpy/],
    [0.5, /orientation: .*\n.*\{ axis: \[x, y, z\], angle: a \}/],
  ])("%j is refused", (orientation, message) => expect(matrixOf(orientation)).rejects.toThrow(message));
});

describe.each([
  { metre: 1, kilogram: 1 },
  { metre: 1e3, kilogram: 1e3 },
  { metre: 1e-6, kilogram: 1e-9 },
])("where a metre is $metre and a kilogram $kilogram, an inertia", ({ metre, kilogram }) => {
  const scaled = (entry) => (Array.isArray(entry) ? entry.map(scaled) : `k*${entry * kilogram * metre ** 2}`);
  /** The angular acceleration under a unit torque, for twice the inertia given. */
  const spinUp = async (inertia, axis, arm) => {
    const position = [arm * metre, 0, 0];
    const { member, run: record } = await run({
      model: {
        kind: "multibody",
        parameters: { k: 1 },
        bodies: { b: { mass: `k*${kilogram}`, inertia: scaled(inertia), position } },
        joints: { pin: { type: "revolute", bodies: ["ground", "b"], at: [0, 0, 0], axis } },
        forces: { motor: { type: "joint_torque", joint: "pin", value: kilogram * metre ** 2 } },
      },
      vary: { k: { values: [2, 1, 0.5] } },
      time: { end: 0.01 },
      solver: TIGHT,
      outputs: { rate: "pin.rate" },
    });
    expect(record.warnings).toEqual([]);
    return member.rate / 0.01;
  };

  test.each([
    [[-5.42101e-20, -5.42101e-20, 0]],
    [
      [
        [0, 0, 1.4e-20],
        [0, 0, 0],
        [1.4e-20, 0, 0],
      ],
    ],
    [[0.1, -1e-9, 0.1]],
  ])("of %j is that of a point mass", async (inertia) => {
    expectNear(await spinUp(inertia, [0, 1, 0], 0.5), 2, 1e-9);
  });

  // A thin rod at 30° to x. With three digits, its least moment is −3.85e-5.
  const rod = (product) => [
    [0.0208, product, 0],
    [product, 0.0625, 0],
    [0, 0, 0.0833],
  ];

  test("of a thin rod with three digits has no moment about its line", async () => {
    const line = Math.atan2(2 * 0.0361, 0.0625 - 0.0208) / 2;
    const found = await spinUp(rod(-0.0361), [Math.cos(line), Math.sin(line), 0], 0.1);
    expectNear(found * 2 * (0.1 * Math.sin(line)) ** 2, 1, 1e-8);
  });

  test.each([[[-1e-9, -1e-9, 0]], [[0.1, -1e-4, 0.1]], [rod(-0.037)]])("of %j is refused", (inertia) =>
    expect(spinUp(inertia, [0, 1, 0], 0.5)).rejects.toThrow(/negative/),
  );
});

test("a satellite's distance excuses no negative moment", () => {
  const bodies = { b: { mass: 1, inertia: [0.002, -0.002, 0.002], position: [7e6, 0, 0] } };
  return expect(run({ model: { kind: "multibody", bodies }, time: { end: 1 } })).rejects.toThrow(/negative/);
});
