// The test problems of the papers behind the methods, in the coordinates that the papers use.
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { reference } from "../support/run.js";

const named = (names, values) => Object.fromEntries(names.map((name, i) => [name, values[i]]));
const numbered = (prefix, rows) => Object.fromEntries(rows.map((row, i) => [`${prefix}${i}`, row]));
const startingAt = (names, state) => ({
  coordinates: named(names, state),
  velocities: named(names, state.slice(names.length)),
});
const dotted = (names) => names.map((name) => `${name}_dot`);
export const positionsOf = (model) => Object.keys(model.coordinates);
export const stateOf = (model) => [...positionsOf(model), ...dotted(positionsOf(model))];

// Vectors of expressions.
const dot = (a, b) => `(${a.map((x, i) => `(${x})*(${b[i]})`).join(" + ")})`;
const plus = (a, b, factor = 1) => a.map((x, i) => `(${x} + (${factor})*(${b[i]}))`);
const cross = (a, b) =>
  [1, 2, 0].map((j) => `((${a[j]})*(${b[(j + 1) % 3]}) - (${a[(j + 1) % 3]})*(${b[j]}))`);
const [X, Y, Z] = [0, 1, 2].map((i) => [0, 1, 2].map((j) => Number(i === j)));

/** A rigid body in Euler parameters, whose mass matrix is singular. */
function body(name, mass, inertia, gravity) {
  const r = ["x", "y", "z"].map((axis) => `${name}_${axis}`);
  const p = [0, 1, 2, 3].map((i) => `${name}_e${i}`);
  const [[e0, ...e], [d0, ...d]] = [p, dotted(p)];
  const spin = plus(
    plus(
      d.map((x) => `${e0}*${x}`),
      e,
      `-${d0}`,
    ),
    cross(e, d),
    -1,
  ).map((x) => `2*${x}`);
  const turned = (a) =>
    plus(
      plus(
        a.map((x) => `(${e0}^2 - ${dot(e, e)})*(${x})`),
        e,
        `2*${dot(e, a)}`,
      ),
      cross(e, a),
      `2*${e0}`,
    );
  return {
    names: [...r, ...p],
    r,
    turned,
    point: (a) => plus(r, turned(a)),
    /** Of the point at `a` in body axes, which moves in the body at `slide`. */
    velocity: (a, slide = [0, 0, 0]) => plus(dotted(r), turned(plus(cross(spin, a), slide))),
    unit: `${dot(p, p)} - 1`,
    kinetic: `${mass / 2}*${dot(dotted(r), dotted(r))} + ${dot(
      inertia,
      spin.map((x) => `(${x})^2`),
    )}/2`,
    potential: `${mass * gravity}*${r[2]}`,
  };
}

const energiesOf = (bodies) =>
  named(
    ["kinetic", "potential"],
    ["kinetic", "potential"].map((key) => bodies.map((one) => one[key]).join(" + ")),
  );

export const TWO_LINK_ARM = parse(
  readFileSync(new URL("../../studies/models/two-link-arm.yaml", import.meta.url), "utf8"),
);

export const PENDULUM = {
  kind: "mechanical",
  coordinates: { x: 1, y: 0 },
  mass: [1, 1],
  forces: { y: -9.81 },
  constraints: { rod: "x^2 + y^2 - 1" },
};

/** Chin's. Its only constraint has no gradient when the links hang straight. */
export const POINT_MASS_CRANK = {
  kind: "mechanical",
  coordinates: { a: "pi/2", b: "pi/2" },
  kinetic: "a_dot^2 + b_dot^2/2 + cos(b - a)*a_dot*b_dot",
  potential: "-9.8*(2*cos(a) + cos(b))",
  constraints: { slider: "-cos(a) - cos(b)" },
};

/** Braun and Goldfarb's; singular when the rods are upright. */
export const DRIVEN_CRANK = {
  kind: "mechanical",
  parameters: { torque: 20 },
  define: {
    u1: "x_dot - sin(a)*a_dot/2",
    w1: "y_dot + cos(a)*a_dot/2",
    u2: "x_dot - sin(a)*a_dot - sin(b)*b_dot/2",
    w2: "y_dot + cos(a)*a_dot + cos(b)*b_dot/2",
    u3: "x_dot - sin(a)*a_dot - sin(b)*b_dot",
    w3: "y_dot + cos(a)*a_dot + cos(b)*b_dot",
  },
  coordinates: { x: 0, y: 0, a: 0, b: 0 },
  kinetic: "(u1^2 + w1^2 + u2^2 + w2^2 + u3^2 + w3^2)/2 + (a_dot^2 + b_dot^2)/24",
  potential: "9.81*(3*y + 2.5*sin(a) + 1.5*sin(b))",
  forces: { a: "torque - 5*a_dot" },
  constraints: { pivot_x: "x", pivot_y: "y", slider: "y + sin(a) + sin(b)" },
};

/** Braun and Goldfarb's; its rank falls from 5 to 3 when the rods lie flat. */
export const DOUBLE_FOUR_BAR = {
  kind: "mechanical",
  parameters: { angle: Math.PI / 2, spin: -1 },
  coordinates: Object.fromEntries(
    [1, 2, 3].flatMap((i) => [
      [`x${i}`, `${i - 1} + cos(angle)`],
      [`y${i}`, "sin(angle)"],
    ]),
  ),
  velocities: Object.fromEntries(
    [1, 2, 3].flatMap((i) => [
      [`x${i}`, "-spin*sin(angle)"],
      [`y${i}`, "spin*cos(angle)"],
    ]),
  ),
  kinetic: ["x", "y"]
    .map((c) => `(2*${c}1_dot^2 + 3*${c}2_dot^2 + 2*${c}3_dot^2 + ${c}2_dot*(${c}1_dot + ${c}3_dot))/6`)
    .join(" + "),
  potential: "9.81*(y1 + 1.5*y2 + y3)",
  constraints: {
    crank1: "x1^2 + y1^2 - 1",
    crank2: "(x2 - 1)^2 + y2^2 - 1",
    crank3: "(x3 - 2)^2 + y3^2 - 1",
    coupler1: "(x2 - x1)^2 + (y2 - y1)^2 - 1",
    coupler2: "(x3 - x2)^2 + (y3 - y2)^2 - 1",
  },
};

export const REDUNDANT_FOUR_BAR = {
  ...DOUBLE_FOUR_BAR,
  parameters: { angle: -Math.PI / 6, spin: 0 },
  constraints: { ...DOUBLE_FOUR_BAR.constraints, brace: "(x3 - x1)^2 + (y3 - y1)^2 - 4" },
};

/** Macdonald's; singular when both bars hang straight. */
export const HANGING_CRANK = {
  kind: "mechanical",
  parameters: { angle: Math.PI / 4 },
  coordinates: {
    x1: "cos(angle)",
    y1: "-sin(angle)",
    a: "2*pi - angle",
    x2: "3*cos(angle)",
    y2: "-sin(angle)",
    b: "angle",
  },
  mass: [1, 1, "1/3", 1, 1, "1/3"],
  forces: { y1: -9.81, y2: -9.81 },
  constraints: numbered("row", [
    "x1 - cos(a)",
    "y1 - sin(a)",
    "x2 - 2*x1 - cos(b)",
    "y2 - 2*y1 - sin(b)",
    "2*sin(a) + 2*sin(b)",
  ]),
};

export function spatialSliderCrank() {
  const crank = body("crank", 0.12, [1e-4, 1e-5, 1e-4], 9.8);
  const rod = body("rod", 0.5, [4e-3, 4e-4, 4e-3], 9.8);
  const slider = body("slider", 2, [1e-4, 1e-4, 1e-4], 9.8);
  const bodies = [crank, rod, slider];
  const { q, v } = reference("slider-crank-euler-parameters").initial_state;
  return {
    kind: "mechanical",
    ...startingAt(
      bodies.flatMap(({ names }) => names),
      [...q, ...v],
    ),
    ...energiesOf(bodies),
    constraints: numbered("row", [
      ...bodies.map(({ unit }) => unit),
      ...plus(crank.r, [0, 0.1, 0.12], -1),
      crank.turned(Y)[0],
      crank.turned(Z)[0],
      ...plus(crank.point([0, 0.08, 0]), rod.point([0, -0.15, 0]), -1),
      ...plus(rod.point([0, 0.15, 0]), slider.r, -1),
      dot(rod.turned(X), slider.turned(X)),
      ...slider.r.slice(1),
      slider.turned(Y)[0],
      ...slider.turned(Z).slice(0, 2),
    ]),
  };
}

/** Five bars hinged about y, released level. */
export function fiveBarPendulum() {
  const bars = [0, 1, 2, 3, 4].map((i) => body(`bar${i}`, 1, [0.02 / 12, 1.01 / 12, 1.01 / 12], 9.8));
  const hinge = (bar, i) => [
    bar.unit,
    ...plus(bar.point([-0.5, 0, 0]), bars[i - 1]?.point([0.5, 0, 0]) ?? [0, 0, 0], -1),
    ...[X, Z].map((axis) => dot(bar.turned(axis), bars[i - 1]?.turned(Y) ?? Y)),
  ];
  return {
    kind: "mechanical",
    coordinates: named(
      bars.flatMap(({ names }) => names),
      bars.flatMap((_, i) => [i + 0.5, 0, 0, 1, 0, 0, 0]),
    ),
    ...energiesOf(bars),
    constraints: numbered("row", bars.flatMap(hinge)),
  };
}

/** Haug's three. Steering ends at t = 2π. */
export const VEHICLE = {
  kind: "mechanical",
  define: { steer: "t < 2*pi ? 0.017*sin(t) : 0" },
  coordinates: { x1: 6, y1: 0, a: 0, x2: 0, y2: 0, b: 0 },
  velocities: { x1: 15, x2: 15 },
  mass: Array(6).fill(1500),
  constraints: { hinge_x: "x1 - x2 - 3*cos(a) - 3*cos(b)", hinge_y: "y1 - y2 - 3*sin(a) - 3*sin(b)" },
  velocity_constraints: {
    front: "-sin(a + steer)*x1_dot + cos(a + steer)*y1_dot + 3*cos(steer)*a_dot",
    middle: "-sin(a)*x1_dot + cos(a)*y1_dot - 3*a_dot",
    rear: "-sin(b)*x2_dot + cos(b)*y2_dot - 3*b_dot",
  },
};

export function rollingDisk() {
  const disk = body("disk", 10, [5, 2.5001, 2.5001], 9.6);
  const contact = [0, "a1", "a2"];
  return {
    kind: "mechanical",
    ...startingAt([...disk.names, "a1", "a2"], reference("rolling-disk-euler-parameters").initial_state),
    ...energiesOf([disk]),
    constraints: numbered("row", [
      disk.point(contact)[2],
      disk.turned([0, "-a2", "a1"])[2],
      disk.unit,
      "a1^2 + a2^2 - 1",
    ]),
    velocity_constraints: numbered("slip", disk.velocity(contact).slice(0, 2)),
  };
}

export function motorcycle({ amp, fork, start }) {
  const frame = body("frame", 200, [30, 15, 30], 9.6);
  const [c, s] = [`cos(${fork})`, `sin(${fork})`];
  const steered = (a) => {
    const [x, y] = [dot(["cos(steer)", "-sin(steer)"], a), dot(["sin(steer)", "cos(steer)"], a)];
    return [x, dot([c, `-${s}`], [y, a[2]]), dot([s, c], [y, a[2]])];
  };
  const contact = plus([0, 0.6, 0.6], steered([0, "a1", "a2 - s"]));
  const slide = steered(["-steer_rate*a1", "a1_dot", "a2_dot - s_dot"]);
  const tangent = frame.turned(steered([0, "-a2", "a1"]));
  return {
    kind: "mechanical",
    define: { steer: `t < 2*pi ? -${amp}*sin(t) : 0`, steer_rate: `t < 2*pi ? -${amp}*cos(t) : 0` },
    ...startingAt([...frame.names, "a1", "a2", "s"], start),
    ...energiesOf([frame]),
    forces: { s: `-15000*(s - (0.6 + 200*9.6/30000)/${c}) - 1500*s_dot` },
    constraints: numbered("row", [
      ...[0.5, -0.5].map((side) => `${frame.point([side, -0.6, 0])[2]} - 0.3`),
      frame.point(contact)[2],
      tangent[2],
      frame.unit,
      "a1^2 + a2^2 - 0.09",
    ]),
    velocity_constraints: {
      rear: dot(frame.turned(X), frame.velocity([0, -0.6, 0])),
      front: dot(cross(tangent, Z), frame.velocity(contact, slide)),
    },
  };
}

/** θ at each multiple of `every`, for θ'' = acceleration(θ, θ'), by RK4 with steps far shorter than any tested. */
export function oneAngle(acceleration, [angle, spin], end, every = 0.1) {
  const substeps = Math.round(every / 2e-4);
  const h = every / substeps;
  const angles = [angle];
  while (angles.length <= Math.round(end / every)) {
    for (let i = 0; i < substeps; i++) {
      const k1 = acceleration(angle, spin);
      const k2 = acceleration(angle + (h / 2) * spin, spin + (h / 2) * k1);
      const k3 = acceleration(angle + (h / 2) * (spin + (h / 2) * k1), spin + (h / 2) * k2);
      const k4 = acceleration(angle + h * (spin + (h / 2) * k2), spin + h * k3);
      angle += h * (spin + (h / 6) * (k1 + k2 + k3));
      spin += (h / 6) * (k1 + 2 * k2 + 2 * k3 + k4);
    }
    angles.push(angle);
  }
  return angles;
}
