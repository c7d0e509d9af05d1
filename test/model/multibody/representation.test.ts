import { describe, expect, test } from "vitest";
import { Place } from "../../../src/input/place.js";
import { nodePlatform } from "../../../src/platform/node/platform.js";
import { planStudy } from "../../../src/study/plan.js";
import { bundled, TIGHT } from "../../support/multibody.js";
import { expectFormsAgree, randomMechanism } from "../../support/random-mechanisms.js";
import { expectNear, pick, run } from "../../support/run.js";
import { chainModel } from "../../support/time-stepping.js";

const plan = (model, rest = {}) =>
  planStudy(
    { data: structuredClone({ model, time: { end: 1 }, ...rest }), place: new Place() },
    nodePlatform,
  );
const formOf = async (model, rest = {}) => (await plan(model, rest)).model.representation;
const bars = (count, keys = {}) => chainModel(Array.from({ length: count }, () => ({ mass: 1, ...keys })));

describe("both forms agree", () => {
  test("on a floating tree", () => expectFormsAgree(randomMechanism(2, { size: 3, floating: true })));

  test("on a linkage that each member assembles, with a held crank", async () => {
    const model = bundled("four-bar");
    const vary = { b: { values: [3.8, 4.3] } };
    const { joint } = await expectFormsAgree(model, { vary, parameters: { omega: 2 } });
    for (const { assembly_shift } of joint.members) expect(assembly_shift).toBeGreaterThan(0.01);
  });

  test("on drives, a gear and a bob that has no inertia", () => {
    const model = bars(3);
    model.joints.j0.drive = "0.2 + sin(t)";
    model.gravity = [0, -9, 4];
    model.joints.j1.axis = [0, 1, 1];
    model.bodies.bob = { mass: 1, position: [4, 0, 0] };
    model.joints.string = { type: "spherical", bodies: ["b2", "bob"], at: [3, 0, 0] };
    const extra = ["j0.drive_torque", "gear_lambda"];
    return expectFormsAgree({ ...model, constraints: { gear: "j2.angle + 2*j1.angle" } }, { extra });
  });
});

describe("the form", () => {
  test("is the cheaper one", async () => {
    expect([await formOf(bars(3)), await formOf(bars(60))]).toEqual(["joint", "absolute"]);
  });

  test.each([
    { solver: { step: 0.01 } },
    { solver: { stabilization: "post" } },
    { solver: { method: "hht" } },
    { outputs: { x: "b0.x" }, convergence: { methods: ["herk5"], tolerances: [1e-4, 1e-6] } },
  ])("stays absolute under %j, unless the model asks", async (rest) => {
    expect(await formOf(bars(2), rest)).toBe("absolute");
    expect(await formOf({ ...bars(2), representation: "joint" }, rest)).toBe("joint");
  });

  test("stays absolute under a group, and with an event that moves a body", async () => {
    const setting = (set) => ({ ...bars(2), events: { kick: { at: 0.5, set } } });
    expect(await formOf({ ...bars(2), group: "direct" })).toBe("absolute");
    expect(await formOf(setting({ "b1.vy": 1 }))).toBe("absolute");
    expect(await formOf(setting({ "j1.rate": 1 }))).toBe("joint");
  });

  test("is the same when the resolved study runs again", async () => {
    const { study } = await plan(bars(2));
    expect(await formOf(study.model, study)).toBe("joint");
  });

  test.each([
    [{ ...bars(1), group: "semidirect" }, /representation: .*`group`/],
    [bundled("roll-up"), /representation: .*`rods`/],
    [chainModel([{ mass: 1 }, { mass: 0 }]), /joints\.j1: .*"b1".*no mass/],
  ])("of joint coordinates is refused where it cannot be had", (model, message) =>
    expect(plan({ ...model, representation: "joint" })).rejects.toThrow(message),
  );

  test("merges welded bodies, and gives the load in each weld", async () => {
    const model = bars(30, { type: "fixed" });
    model.joints.j0.type = "revolute";
    expect((await plan(model)).model.problem.space.dimension).toBe(1);
    // A level bar that is let go carries a quarter of its weight at its pivot, and is bent most a third of the way along.
    const { member } = await run({
      model,
      time: { end: 0 },
      outputs: { pivot: "j0.fy", shear: "j10.fy", moment: "j10.mz" },
    });
    expectNear(
      pick(member, ["pivot", "shear", "moment"]),
      [(30 * 9.81) / 4, 0, -(30 * 30 * 9.81) / 27],
      1e-9,
    );
  });
});

describe.each(["joint", "absolute"])("in the %s form, a joint's start", (representation) => {
  const atStart = async (model, outputs, rest = {}) => {
    const named = Object.fromEntries(outputs.map((text, k) => [`o${k}`, text]));
    const { members, run: summary } = await run({
      model: { ...model, representation },
      time: { end: 0 },
      outputs: named,
      solver: TIGHT,
      ...rest,
    });
    return {
      rows: members.map((member) => pick(member, Object.keys(named))),
      members,
      warnings: summary.warnings,
    };
  };

  test("moves what hangs on it, through any number of turns", async () => {
    const model = {
      ...chainModel([{ mass: 1, start: { angle: "a", rate: 2 } }, { mass: 1 }]),
      parameters: { a: 0 },
    };
    // Written from its second body, so it turns the other way.
    model.joints.j1 = { ...model.joints.j1, bodies: ["b1", "b0"], start: { angle: -0.5 } };
    const angles = [2.5, -8];
    const { rows, members } = await atStart(model, ["j0.angle", "j1.rate", "b1.x", "b1.vy"], {
      vary: { a: { values: angles } },
    });
    const x = (a) => Math.cos(a) + 0.5 * Math.cos(a + 0.5);
    expectNear(
      rows,
      angles.map((a) => [a, 0, x(a), 2 * x(a)]),
      1e-12,
    );
    expectNear(members[0].assembly_shift, 0, 1e-12);
  });

  test("of a slider is its offset", async () => {
    const slide = {
      type: "prismatic",
      bodies: ["ground", "b0"],
      at: [
        [0, 0, 0],
        [0.5, 0, 0],
      ],
      axis: [1, 0, 0],
      start: { offset: 2, rate: -1 },
    };
    const model = bars(2);
    const { rows } = await atStart({ ...model, joints: { ...model.joints, j0: slide } }, [
      "j0.offset",
      "b1.x",
      "b1.vx",
    ]);
    expectNear(rows, [[2, 3, -1]], 1e-12);
  });

  test("turns a linkage along its branch", async () => {
    const model = chainModel([{ mass: 1, start: { angle: 4, rate: 3 } }]);
    model.bodies.rod = { mass: 1, inertia: [0.1, 0.1, 0.1], position: [2.5, 0, 0] };
    model.bodies.piston = { mass: 1, position: [4, 0, 0] };
    Object.assign(model.joints, {
      pin: { type: "revolute", bodies: ["b0", "rod"], at: [1, 0, 0], axis: [0, 0, 1] },
      wrist: { type: "revolute", bodies: ["rod", "piston"], at: [4, 0, 0], axis: [0, 0, 1] },
      guide: { type: "prismatic", bodies: ["ground", "piston"], axis: [1, 0, 0] },
    });
    const [s, c] = [Math.sin(4), Math.cos(4)];
    const root = Math.sqrt(9 - s * s);
    const { rows, warnings } = await atStart(model, ["j0.angle", "j0.rate", "piston.x", "piston.vx"]);
    expectNear(rows, [[4, 3, c + root, -3 * s * (1 + c / root)]], 1e-10);
    expect(warnings).toEqual([]);
  });

  test("beyond a stop moves onto it, with a warning", async () => {
    const model = chainModel([
      { mass: 1, limits: [0.5, 1] },
      { mass: 1, limits: [-1, 1], start: { angle: 3 } },
    ]);
    const { rows, warnings } = await atStart(model, ["j0.angle", "j1.angle"]);
    expectNear(rows, [[0.5, 1]], 1e-12);
    expect(warnings.join()).toMatch(/j0 and j1 would start beyond/);
  });

  test("that a drive contradicts is warned of", async () => {
    const { rows, warnings } = await atStart(chainModel([{ mass: 1, drive: "t", start: { rate: 5 } }]), [
      "j0.rate",
    ]);
    expectNear(rows, [[1]], 1e-12);
    expect(warnings.join()).toMatch(/joints\.j0\.start\.rate` from 5 to 1/);
  });
});
