import { expect, test } from "vitest";
import { Place } from "../../../src/input/place.js";
import { nodePlatform } from "../../../src/platform/node/platform.js";
import { planStudy } from "../../../src/study/plan.js";
import { folderWith, holonom } from "../../support/cli.js";
import { onEveryDevice, onEveryGpu } from "../../support/devices.js";
import { bundled, names, TIGHT } from "../../support/multibody.js";
import { expectNear, finalValues, pick, reference, run } from "../../support/run.js";

const { sin, cos, hypot, atan2, acos } = Math;
const tipOf = (bar, length) => ({
  [`${bar}_x`]: `(${bar}.x + ${length}/2*${bar}.r11)/unit`,
  [`${bar}_y`]: `(${bar}.y + ${length}/2*${bar}.r21)/unit`,
});

/** Where a coupler b meets a rocker c, above the line from the crank's pin to the rocker's pivot (4, 0). */
function upperBranch([x, y], b, c) {
  const reach = hypot(4 - x, y);
  const angle = atan2(-y, 4 - x) + acos((b * b + reach * reach - c * c) / (2 * b * reach));
  return [x + b * cos(angle), y + b * sin(angle)];
}

/** The bundled four-bar as a planar model in its three angles, with its one loop. */
const PLANAR = {
  kind: "mechanical",
  parameters: { b: 4 },
  define: { a: 1, c: 4 },
  coordinates: { p: "pi/2", q: 0.8, r: 1.8 },
  velocities: { p: 3 },
  kinetic: "a^3/6*p_dot^2 + c^3/6*r_dot^2 + b/2*(a^2*p_dot^2 + b^2/3*q_dot^2 + a*b*cos(p - q)*p_dot*q_dot)",
  potential: "9.81*(a^2/2*sin(p) + b*(a*sin(p) + b/2*sin(q)) + c^2/2*sin(r))",
  constraints: { x: "a*cos(p) + b*cos(q) - c*cos(r) - 4", y: "a*sin(p) + b*sin(q) - c*sin(r)" },
  hold: ["p"],
};

test("a four-bar of four spatial revolute joints has 20 equations of rank 17", async () => {
  const data = { model: "four-bar", time: { end: 1 }, solver: { step: 0.01 } };
  const { problem } = (await planStudy({ data, place: new Place() }, nodePlatform)).simulation;
  expect(problem.rowNames).toHaveLength(17);
  expect(problem.redundant.map(({ name }) => name)).toEqual(["D.z", "D.tilt1", "D.tilt2"]);
});

test.each([
  ["absolute", { step: 0.01 }, 20, 17],
  ["joint", {}, 5, 2],
])(
  "check names the redundant rows of the %s form, and reactions that are not unique are marked",
  async (_, solver, rows, rank) => {
    const outputs = { along: "D.fx", across: "D.fz", about: "D.mz", tilting: { max: "A.mx" } };
    const study = { model: "four-bar", time: { end: 0.1 }, solver, outputs };
    const { stdout } = holonom(folderWith({ "s.json": JSON.stringify(study) }), "check", "s.json");
    expect(stdout).toMatch(
      new RegExp(
        `constraints +${rows} .*redundant +3 \\(D.z, D.tilt1, D.tilt2\\); the rank is ${rank}.*freedoms +1`,
        "s",
      ),
    );
    const result = await run(study);
    const marked = result.tables.members.schema.fields.filter(
      ({ metadata }) => metadata.get("holonom.unique") === "false",
    );
    expect(marked.map(({ name }) => name)).toEqual(["across", "tilting"]);
    expect(result.run.warnings.join()).toMatch(/not unique: across, tilting\./);
  },
);

test("a row that is redundant only at the nominal start fails the members for which it is not", async () => {
  // The two curves touch at the origin; with a = 0 they are one line.
  const model = {
    kind: "mechanical",
    parameters: { a: 0, b: 0 },
    coordinates: { x: 0, y: 0 },
    velocities: { x: 1 },
    mass: [1, 1],
    constraints: { line: "y", curve: "y - a*x^2 - b" },
  };
  const {
    members,
    run: { warnings },
  } = await run({ model, vary: { a: { values: [0, 1] }, b: { values: [0, 1] } }, time: { end: 1 } });
  expect(members.map(({ status }) => status)).toEqual(["ok", "not_assembled", "singular", "not_assembled"]);
  expect(warnings.join()).toMatch(/Constraint "curve"/);
});

const lengths = [0.05, 2.5, 4, 6, 9];
const planar = await run({
  model: PLANAR,
  vary: { b: { values: lengths.slice(1, -1) } },
  time: { end: 1 },
  solver: TIGHT,
  outputs: { turned: "p - pi/2" },
});

/** The bundled four-bar, in a unit of length of which a metre has `unit`. */
const SCALED = {
  ...bundled("four-bar"),
  parameters: { unit: 1, coupler: 4, omega: 3 },
  define: { a: "unit", b: "coupler*unit", c: "4*unit", d: "4*unit", density: "1/unit", g: "9.81*unit" },
};

onEveryDevice((device) => {
  test("in metres and millimetres, four-bars that can close keep their branch and move as in the plane", async () => {
    const { members } = await run(
      {
        model: SCALED,
        vary: { unit: { values: [1, 1000] }, coupler: { values: lengths } },
        time: { end: 1 },
        solver: device.single ? { rtol: 1e-6, atol: 1e-6 } : TIGHT,
        outputs: { turned: "A.angle", ...tipOf("crank", "a"), ...tipOf("rocker", "c") },
      },
      device,
    );
    const tolerance = device.single ? 2e-4 : 1e-9;
    for (const own of [members.slice(0, 5), members.slice(5)]) {
      expect(own.map(({ status }) => status)).toEqual(["not_assembled", "ok", "ok", "ok", "not_assembled"]);
      for (const [i, { coupler, turned, crank_x, crank_y, rocker_x, rocker_y }] of own
        .slice(1, -1)
        .entries()) {
        expectNear([rocker_x, rocker_y], upperBranch([crank_x, crank_y], coupler, 4), tolerance);
        expectNear(turned, planar.members[i].turned, tolerance);
      }
    }
  });
});

onEveryGpu((device) => {
  test.each(["direct", "semidirect"])("the heavy top in f32, on the %s product", async (group) => {
    const { times, x, joint_force } = reference("heavy-top");
    const [position, force] = [names("top", "x y z"), names("pivot", "fx fy fz")];
    const { member } = await run(
      {
        model: { ...bundled("heavy-top"), group },
        time: { end: times[4] },
        solver: { step: 5e-4 },
        outputs: finalValues([...position, ...force]),
      },
      device,
    );
    expectNear(pick(member, position), x[4], 2e-5);
    expectNear(pick(member, force), joint_force[4], 0.02);
  });
});
