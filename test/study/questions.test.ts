// Tolerances, patterns, formulas, studies without time, and outputs that use outputs.
import { expect, test } from "vitest";
import { onEveryDevice } from "../support/devices.js";
import { expectNear, ode, run } from "../support/run.js";

const formula = (parameters, rest = {}) => ({ kind: "formula", parameters, ...rest });

test("a pattern takes the parameters without an entry, about the values that the study gives them", async () => {
  const study = {
    model: formula({ a_mass: 2, b_mass: 4, c_mass: 0, d_mass: -8, length: 1, angle: 0 }),
    parameters: { b_mass: 6 },
    vary: {
      "*_mass": { tolerance: "3%" },
      a_mass: { tolerance: 0.5, shape: "uniform" },
      angle: { uniform: ["-pi", "pi/2"] },
    },
    design: { size: 64 },
    outputs: { y: "a_mass + b_mass + d_mass + angle" },
  };
  const { run: first, members } = await run(study);
  expect(Object.keys(first.study.vary)).toEqual(["b_mass", "d_mass", "a_mass", "angle"]);
  expect(first.study.vary).toEqual({
    b_mass: { normal: { mean: 6, sd: 0.06 } },
    d_mass: { normal: { mean: -8, sd: 0.08 } },
    a_mass: { uniform: [1.5, 2.5] },
    angle: { uniform: [-Math.PI, Math.PI / 2] },
  });
  expect(first.warnings).toEqual([expect.stringMatching(/does not vary c_mass, whose value is 0/)]);
  const again = await run(first.study);
  expect([again.members, again.run.warnings]).toEqual([members, []]);
});

test.each([
  [{ "*_mas": { tolerance: 1 } }, /vary.\*_mas: .*matches no parameter/],
  [{ zero: { tolerance: "5%" } }, /zero is 0, so a percentage/],
  [{ m_mass: { tolerance: -1 } }, /tolerance: -1 cannot be a tolerance/],
  [{ m_mass: { tolerance: "2 +- 0.1" } }, /cannot be a tolerance/],
  [{ m_mass: { tolerance: 1, uniform: [0, 1] } }, /tolerance and uniform at once/],
  [{ m_mass: { uniform: [0, 1], shape: "uniform" } }, /`shape` goes only with `tolerance`/],
  [{ "m*": { uniform: [2, 1] } }, /vary.m\*.uniform: The lower end/],
  [{ m_mass: { values: ["1-5"] } }, /Expected a number/],
  [{ m_mass: { uniform: [0, "zero"] } }, /Expected a number/],
])("vary %j is refused", async (vary, message) => {
  await expect(run({ model: formula({ m_mass: 1, zero: 0 }), vary })).rejects.toThrow(message);
});

test("a linkage without time gives its assembled pose", async () => {
  const model = {
    kind: "mechanical",
    parameters: { L: 5 },
    coordinates: { x: 3, y: 3.5 },
    hold: ["x"],
    mass: [1, 1],
    constraints: { rod: "x^2 + y^2 - L^2" },
  };
  const { members, run: result } = await run({
    model,
    vary: { L: { values: [5, 4] } },
    outputs: { height: "y" },
  });
  expectNear(
    members.map(({ height }) => height),
    [4, Math.sqrt(7)],
    1e-12,
  );
  expect(result.warnings).toEqual([]);
  expect((await run({ model, outputs: { top: { max: "y" } } })).run.warnings.join()).toMatch(
    /no `time`.*"top" follows it over time/,
  );
});

onEveryDevice((device) => {
  test("a formula may use definitions and tables", async () => {
    const model = formula(
      { x: 0 },
      {
        define: { twice: "2*f(x)" },
        tables: {
          f: {
            points: [
              [0, 1],
              [2, 5],
            ],
          },
        },
      },
    );
    const { members } = await run(
      { model, vary: { x: { values: [0.5, 1] } }, outputs: { y: "twice", z: "y^2" } },
      device,
    );
    expectNear(
      members.map(({ y, z }) => [y, z]),
      [
        [4, 16],
        [6, 36],
      ],
      1e-5,
    );
  });

  test("outputs are built from earlier ones", async () => {
    // x = a sin t, up to t = 3
    const { members, run: result } = await run(
      {
        model: ode({ x: 0, v: "a" }, { x: "v", v: "-x" }, { a: 1 }),
        vary: { a: { values: [1, 4] } },
        time: { end: 3 },
        outputs: {
          v: { max: "-v" },
          peak: { max: "x" },
          half: "a/2",
          rise: { time_when: "x > half" },
          far: { time_when: "x > 2" },
          fails: "peak > 2",
          mixed: "peak - x - v + a*fails",
          late: "far > 0.1",
          root: "sqrt(peak - 2) > 0",
        },
      },
      device,
    );
    const mixed = (a) => a * (1 - Math.sin(3) - Math.cos(3) + Number(a > 2));
    expectNear(
      members.map(({ rise, mixed }) => [rise, mixed]),
      [
        [Math.PI / 6, mixed(1)],
        [Math.PI / 6, mixed(4)],
      ],
      1e-3,
    );
    expect(members.map(({ fails, late, root }) => [fails, late, root])).toEqual([
      [0, null, null],
      [1, 1, 1],
    ]);
    expect(result.statistics.find(({ output }) => output === "fails")).toMatchObject({
      mean: 0.5,
      _probability: true,
    });
    expect(result.warnings.join()).toMatch(
      /"late" is null for 1 member.*an output that it uses is null.*"root" is null.*In member 0 its expression leaves/s,
    );
  });
});

test.each([
  [
    { peak: { max: "x" }, worst: { max: "x/peak" } },
    /outputs.worst: The output "peak" is known only once the run has ended/,
  ],
  [{ hit: { time_when: "x < 0.5" }, there: { value: "x", at: "hit" } }, /outputs.there.at: The output "hit"/],
  [{ fails: "peak > 1", peak: { max: "x" } }, /Unknown name "peak"/],
])("outputs %j are refused", async (outputs, message) => {
  await expect(run({ model: ode({ x: 1 }, { x: "-x" }), time: { end: 1 }, outputs })).rejects.toThrow(
    message,
  );
});

test("the audit covers an output that is built from others", async () => {
  const { run: result } = await run({
    model: ode({ x: 0, v: 1 }, { x: "v", v: "-x" }),
    time: { end: 30 },
    solver: { method: "heun", step: 0.1 },
    outputs: { peak: { max: "x" }, excess: "peak - 1" },
    audit: 1,
  });
  expect(result.warnings.join()).toMatch(/The audit finds "excess"/);
});
