import { expect, test } from "vitest";
import { onEveryGpu } from "../support/devices.js";
import { expectRight, fieldCases } from "../support/field.js";
import { TIGHT } from "../support/multibody.js";
import { distance, expectNear, pick, run } from "../support/run.js";
import { chainModel, timeStepped } from "../support/time-stepping.js";

const between = (low, high) => ({ uniform: [low, high] });
const withParameters = (model, vary) => ({
  ...model,
  parameters: Object.fromEntries(Object.keys(vary).map((name) => [name, 0])),
});

/** Chains in which a hinge may have no friction, no restitution, or a stop at its start. */
function chains(count, representation, elastic = true) {
  const indices = Array.from({ length: count }, (_, k) => k);
  const vary = Object.fromEntries(
    indices.flatMap((k) => [
      [`m${k}`, between(0.3, 2)],
      [`low${k}`, between(-1.2, -0.1)],
      [`high${k}`, between(-0.3, 1)],
      [`e${k}`, between(-0.5, elastic ? 0.8 : 0)],
      [`f${k}`, between(-2, 4 * (count - k))],
    ]),
  );
  const model = chainModel(
    indices.map((k) => ({
      limits: [`low${k}`, `max(high${k}, 0)`],
      restitution: `max(e${k}, 0)`,
      friction: `max(f${k}, 0)`,
    })),
    { representation },
  );
  for (const k of indices)
    Object.assign(model.bodies[`b${k}`], { mass: `m${k}`, inertia: [`m${k}/100`, `m${k}/12`, `m${k}/12`] });
  const outputs = Object.fromEntries(indices.map((k) => [`a${k}`, `j${k}.angle`]));
  return { model: withParameters(model, vary), vary, outputs, time: { end: 1.5 }, design: { size: 128 } };
}

const anglesOf = ({ members }, study) => members.map((member) => pick(member, Object.keys(study.outputs)));

test.each([
  {},
  { method: "tsit5" },
  { method: "radau5" },
  { method: "dop853", stabilization: "projection" },
  { method: "rk4", step: 0.005 },
])("random chains with stops and friction move as time stepping says, with %j", async (solver) => {
  const study = { ...chains(3, "joint", false), design: { size: 8 }, solver };
  const found = await run(study);
  const wanted = found.members.map((member) => {
    const links = [0, 1, 2].map((k) => ({
      mass: member[`m${k}`],
      limits: [member[`low${k}`], Math.max(member[`high${k}`], 0)],
      friction: Math.max(member[`f${k}`], 0),
    }));
    return timeStepped(links, 1.5, 20_000);
  });
  expectNear(anglesOf(found, study), wanted, 2e-3);
});

test.each(["joint", "absolute"])(
  "in the %s form, a clatter on elastic stops does not hang on the tolerance",
  async (representation) => {
    const study = chains(3, representation);
    const [loose, tight] = await Promise.all([run(study), run({ ...chains(3, "joint"), solver: TIGHT })]);
    expectNear(anglesOf(loose, study), anglesOf(tight, study), 5e-3);
  },
);

/** A crank-rocker with friction in every hinge, so that four frictions share one freedom and pass dead points. */
function fourBar(representation) {
  const vary = Object.fromEntries([..."abcd"].map((name) => [`f${name}`, between(-0.3, 1)]));
  const hinge = (name, bodies, at) => [
    name,
    { type: "revolute", bodies, at, axis: [0, 0, 1], friction: `max(f${name}, 0)` },
  ];
  const bar = (position) => ({ mass: 1, inertia: [0.03, 0.03, 0.03], position });
  const model = {
    kind: "multibody",
    representation,
    gravity: [0, -9.81, 0],
    bodies: { crank: bar([0.1, 0.1, 0]), coupler: bar([0.55, 0.4, 0]), rocker: bar([0.95, 0.3, 0]) },
    joints: Object.fromEntries([
      hinge("a", ["ground", "crank"], [0, 0, 0]),
      hinge("b", ["crank", "coupler"], [0.2, 0.2, 0]),
      hinge("c", ["coupler", "rocker"], [0.9, 0.6, 0]),
      hinge("d", ["ground", "rocker"], [1, 0, 0]),
    ]),
  };
  const over = (term, sign = " + ") => [..."abcd"].map(term).join(sign);
  const outputs = {
    energy: "energy",
    lost: { integral: over((name) => `max(f${name}, 0)*abs(${name}.rate)`) },
    excess: { max: over((name) => `max(0, abs(${name}.friction_torque) - max(f${name}, 0))`) },
    rate: "a.rate",
  };
  return { model: withParameters(model, vary), vary, outputs, time: { end: 4 }, design: { size: 128 } };
}

test.each(["joint", "absolute"])(
  "in the %s form, a linkage loses just the work of its frictions, and sticks",
  async (representation) => {
    const { members } = await run({ ...fourBar(representation), solver: { rtol: 1e-7 } });
    for (const { energy, lost, excess } of members)
      expectNear([energy + lost, excess], [0.8 * 9.81, 0], 1e-4);
    expect(members.filter(({ rate }) => Math.abs(rate) < 1e-12).length).toBeGreaterThan(100);
  },
);

onEveryGpu((device) => {
  // No f32 can meet the tolerance of the tight parallelogram.
  test.each(fieldCases("machines").filter(({ name }) => name !== "parallelogram-tight"))(
    "$name is right in f32, without falling back",
    (spec) => expectRight(spec, { ...device.options, precision: "f32" }, 10),
  );

  test("chains with elastic stops and friction agree with f64", async () => {
    const study = chains(2, "joint");
    const [single, double] = await Promise.all([run(study, device), run({ ...study, solver: TIGHT })]);
    expect(distance(anglesOf(single, study), anglesOf(double, study))).toBeLessThan(5e-3);
  });
});
