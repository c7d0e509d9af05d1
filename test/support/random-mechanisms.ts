// Seeded mechanisms in general position, with every type of joint.
import { expect } from "vitest";
import { MATRIX, names } from "./multibody.js";
import { distance, finalValues, pick, run } from "./run.js";

export const FREEDOMS = {
  revolute: 1,
  spherical: 3,
  prismatic: 1,
  universal: 2,
  fixed: 0,
  cylindrical: 2,
  planar: 3,
};
const PAIRS = Object.keys(FREEDOMS);
export const CLOSING = [...PAIRS, "distance", "rolling_sphere", "rolling_disk"];

/** Park and Miller's generator, in (−1, 1). */
function generator(seed) {
  let state = 48_271 * (seed + 1);
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return (2 * state) / 2_147_483_647 - 1;
  };
}

/**
 * A tree of `size` bodies. `closing` is the type of a joint that closes a loop. With `rough` the drawn pose misses the
 * joints and the velocities are arbitrary, so that assembly has work to do.
 */
export function randomMechanism(seed, { size = 4, closing, rough = false, floating = false } = {}) {
  const random = generator(seed);
  const vector = (scale = 1) => [0, 1, 2].map(() => scale * random());
  const below = (count) => Math.floor((count * (random() + 1)) / 2);
  const near = (centre) => centre.map((x) => x + (rough ? 0.03 : 0) * random());
  const geometry = (type, at = vector()) => {
    const axis = vector();
    const square = [axis[1], -axis[0], 0];
    if (type === "universal") return { at: [at, near(at)], axis: [axis, near(square)] };
    return { at: [at, near(at)], ...(type !== "spherical" && { axis: [axis, near(axis)] }) };
  };

  const model = { kind: "multibody", gravity: vector(5), bodies: {}, joints: {}, forces: {} };
  const order = [];
  for (let k = 0; k < size; k++) {
    const [a, b, c] = vector(0.02);
    model.bodies[`b${k}`] = {
      mass: 1.5 + random(),
      inertia: [
        [0.3, a, b],
        [a, 0.25, c],
        [b, c, 0.2],
      ],
      position: vector(),
      orientation: [random(), ...vector()],
      markers: { tip: vector() },
      ...(rough && { velocity: vector(), angular_velocity: vector() }),
    };
    if (floating && k === 0) continue;
    // A loop needs a chain with more than six freedoms.
    const types = closing ? ["spherical", "cylindrical", "universal", "planar"] : PAIRS;
    const type = types[(seed + k) % types.length];
    const parent = k === 0 ? "ground" : `b${closing ? k - 1 : below(k)}`;
    const bodies = random() > 0 ? [parent, `b${k}`] : [`b${k}`, parent];
    order.splice(below(order.length + 1), 0, [`j${k}`, { type, bodies, ...geometry(type) }]);
  }
  model.joints = Object.fromEntries(order);

  const last = `b${size - 1}`;
  const [x, y, z] = model.bodies[last].position;
  const base = floating ? "b0" : "ground";
  const closers = {
    distance: () => ({ at: [vector(), vector()] }),
    rolling_sphere: () => ({ radius: 0.3, at: [x, y, z - 0.3] }),
    rolling_disk: () => ({ radius: 0.3, at: [x, y, z - 0.3], axis: [1, 2, 0] }),
  };
  if (closing)
    model.joints.loop = { type: closing, bodies: [base, last], ...(closers[closing] ?? geometry)(closing) };

  model.forces.tie = {
    type: "spring",
    bodies: ["b0", last],
    at: [vector(), vector()],
    stiffness: 5,
    damping: 0.3,
  };
  model.forces.push = {
    type: "load",
    body: "b1",
    force: ["sin(3*t)", 1, 0],
    torque: vector(),
    frame: "body",
    at: vector(),
  };
  for (const [name, joint] of Object.entries(model.joints)) {
    if (["revolute", "cylindrical", "planar"].includes(joint.type))
      model.forces[`${name}_coil`] = {
        type: "torsional_spring",
        joint: name,
        stiffness: 2,
        damping: 0.1,
        rest: 0.3,
      };
    if (["prismatic", "cylindrical"].includes(joint.type))
      model.forces[`${name}_ram`] = { type: "joint_force", joint: name, value: `1 - ${name}.offset` };
  }
  return model;
}

const COORDINATES = {
  revolute: "angle rate",
  planar: "angle rate",
  prismatic: "offset rate",
  cylindrical: "angle rate offset offset_rate",
  distance: "tension",
};

/** Every name of a body or a joint. */
export const everyName = ({ bodies, joints }) => [
  "energy",
  ...names(
    Object.keys(bodies),
    `x y z vx vy vz ax ay az qw qx qy qz wx wy wz wx_dot wy_dot wz_dot ux ${MATRIX}`,
  ),
  ...Object.entries(bodies).flatMap(([name, { markers }]) => (markers ? names(name, "tip.x tip.vz") : [])),
  ...Object.entries(joints).flatMap(([name, { type }]) =>
    names(name, `fx fy fz mx my mz ${COORDINATES[type] ?? ""}`.trim()),
  ),
];

/** Solves in both forms, and expects every name, and the distance that assembly moved, to agree. */
export async function expectFormsAgree(model, { extra = [], end = 0.3, tolerance = 1e-7, ...study } = {}) {
  const columns = [...everyName(model), ...extra];
  const outputs = Object.fromEntries(Object.values(finalValues(columns)).map((name, i) => [`o${i}`, name]));
  const solver = { rtol: 1e-11, atol: 1e-11 };
  const [joint, absolute] = await Promise.all(
    ["joint", "absolute"].map((representation) =>
      run({ model: { ...model, representation }, time: { end }, outputs, solver, ...study }),
    ),
  );
  for (const [k, member] of joint.members.entries()) {
    const other = absolute.members[k];
    expect([member.status, other.status]).toEqual(["ok", "ok"]);
    for (const [i, name] of [...columns, "assembly_shift"].entries()) {
      const [found, wanted] = [member, other].map(
        (row) => pick(row, [i < columns.length ? `o${i}` : name])[0],
      );
      expect(distance(found, wanted), name).toBeLessThan(tolerance * Math.max(1, Math.abs(wanted)));
    }
  }
  return { joint, absolute };
}
