import {
  add,
  cos,
  derivative,
  dot,
  type Form,
  inverse,
  mul,
  sin,
  solveSymmetric,
  sqrt,
  sub,
  type Value,
} from "./algebra.js";

const G = 9.81;

export const lorenz: Form = {
  start: () => [1, 0, 0],
  rates: ([x, y, z], rho) => [mul(10, sub(y, x)), sub(mul(x, sub(rho, z)), y), sub(mul(x, y), mul(8 / 3, z))],
  outputs: (y) => y,
};

export const pendulumAngles: Form = {
  start: (angle) => [angle, 1.5, 0, 0],
  rates([a, b, u, v]) {
    const sine = sub(mul(sin(a), cos(b)), mul(cos(a), sin(b)));
    const cosine = add(mul(cos(a), cos(b)), mul(sin(a), sin(b)));
    const forces = [sub(mul(-2 * G, sin(a)), mul(sine, v, v)), sub(mul(sine, u, u), mul(G, sin(b)))];
    return [u, v, ...solveSymmetric([[2], [cosine, 1]], forces)];
  },
  outputs: ([a, b]) => [add(sin(a), sin(b)), mul(-1, add(cos(a), cos(b)))],
};

/** The tensions come from the acceleration-level equation. */
export const pendulumCartesian: Form = {
  start: (a) => [sin(a), mul(-1, cos(a)), add(sin(a), sin(1.5)), sub(-Math.cos(1.5), cos(a)), 0, 0, 0, 0],
  rates([x1, y1, x2, y2, u1, v1, u2, v2]) {
    const [r, d, dv] = [
      [x1, y1],
      [sub(x2, x1), sub(y2, y1)],
      [sub(u2, u1), sub(v2, v1)],
    ];
    const [l1, l2] = solveSymmetric(
      [[dot(r, r)], [mul(-1, dot(r, d)), mul(2, dot(d, d))]],
      [sub(dot([u1, v1], [u1, v1]), mul(G, y1)), dot(dv, dv)],
    );
    const [px, py] = d.map((value) => mul(l2, value));
    return [u1, v1, u2, v2, sub(px, mul(l1, x1)), sub(sub(py, mul(l1, y1)), G), sub(0, px), sub(-G, py)];
  },
  outputs: (y) => y.slice(2, 4),
};

const TOP = { across: 15.234375, axial: 0.46875, weight: 15 * G };
const twice = (combine: typeof sub, a: Value, b: Value, c: Value, d: Value) =>
  mul(2, combine(mul(a, b), mul(c, d)));
const diagonal = (a: Value, b: Value) => sub(1, twice(add, a, a, b, b));

/** Euler's equations about the pivot, and a quaternion. */
export const heavyTop: Form = {
  start: (spin) => [1, 0, 0, 0, 0, spin, -4.61538],
  rates([w, x, y, z, p, q, r]) {
    const { across, axial, weight } = TOP;
    const gyroscopic = mul((axial - across) / across, q);
    return [
      mul(-0.5, dot([x, y, z], [p, q, r])),
      mul(0.5, sub(dot([w, y], [p, r]), mul(z, q))),
      mul(0.5, sub(dot([w, z], [q, p]), mul(x, r))),
      mul(0.5, sub(dot([w, x], [r, q]), mul(y, p))),
      sub(mul(gyroscopic, r), mul(weight / across, diagonal(x, y))),
      0,
      sub(mul(weight / across, twice(sub, x, z, w, y)), mul(gyroscopic, p)),
    ];
  },
  outputs: ([w, x, y, z]) => [
    twice(sub, x, y, w, z),
    diagonal(x, z),
    twice(add, y, z, w, x),
    twice(sub, x, z, w, y),
  ],
};

/** Turns about x, z and the top's own axis. The spin is then a constant, and steps need not resolve it. */
export const heavyTopAngles: Form = {
  start: () => [0, 0, 0, 0, -4.61538],
  rates([a, b, , u, v], spin) {
    const [momentum, weight] = [mul(TOP.axial / TOP.across, spin), TOP.weight / TOP.across];
    const swing = add(mul(u, sin(b)), momentum);
    return [
      u,
      v,
      add(spin, mul(u, sin(b))),
      mul(sub(mul(v, add(mul(u, sin(b)), swing)), mul(weight, cos(a))), inverse(cos(b))),
      sub(mul(weight, sin(b), sin(a)), mul(u, cos(b), swing)),
    ];
  },
  outputs: ([a, b, c]) => [
    mul(-1, sin(b)),
    mul(cos(b), cos(a)),
    mul(cos(b), sin(a)),
    sub(mul(sin(a), sin(b), cos(c)), mul(cos(a), sin(c))),
  ],
};

function sliderCrankPose(angle: Value) {
  const [y, z] = [add(0.1, mul(0.08, cos(angle))), add(0.12, mul(0.08, sin(angle)))];
  const squared = dot([y, z], [y, z]);
  return { x: sqrt(sub(0.09, squared)), y, z, squared };
}

/** Lagrange's equation in the crank's angle. The slider is at x, and the ball at (y, z). */
export const sliderCrank: Form = {
  start: (omega) => [Math.PI / 2, omega],
  rates([angle, omega]) {
    const { x, y, z, squared } = sliderCrankPose(angle);
    const [dx, dy, dz] = [x, y, z].map((value) => derivative(value, angle));
    const rodSpin = mul(sub(mul(y, dz), mul(z, dy)), inverse(squared), x, 1 / 0.3);
    const rod = 0.5 / 4 + 4e-3 / 0.09;
    const mass = add(1e-4 + rod * 0.08 ** 2, mul(2 + rod, dx, dx), mul(4e-4, rodSpin, rodSpin));
    const force = sub(mul(-0.25 * 9.8, dz), mul(0.5, derivative(mass, angle), omega, omega));
    return [omega, mul(force, inverse(mass))];
  },
  outputs: ([angle]) => [sliderCrankPose(angle).x, mul(0.5, sliderCrankPose(angle).z)],
};
