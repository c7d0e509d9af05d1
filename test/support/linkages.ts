// Linkages with singular poses, each with its equation in one angle.
import { oneAngle } from "../methods/mechanisms.js";

/** Turns the plane of a linkage about z and then about y. */
const tilted = (angle) => {
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  return ([x, y, z]) => [c * (c * x - s * y) + s * z, s * x + c * y, c * z - s * (c * x - s * y)];
};
const ball = (mass, moment) => ({ mass, inertia: [moment, moment, moment] });
const last = (acceleration, start) => (end) => oneAngle(acceleration, start, end, end).at(-1) - start[0];

/** Cranks of one length under one coupler. `longer` stretches the second, and `askew` tilts its pin. */
export function parallelogram(options = {}) {
  const { angle = Math.PI / 2, spin = -3, cranks = 2, length = 1, coupler = 1, tilt = 0 } = options;
  const { down = [0, -1], damping = 0, longer = 0, askew = 0, first = {}, ...rest } = options.more ?? {};
  const turn = tilted(tilt);
  const [c, s, g] = [Math.cos(angle), Math.sin(angle), 9.81 * length];
  const point = (x, along) => turn([length * (x + along * c), length * along * s, 0]);
  const moving = (along) => turn([-spin * length * along * s, spin * length * along * c, 0]);
  const axis = turn([0, 0, 1]);
  const bodies = {
    top: { ...ball(coupler, (coupler * length ** 2) / 3), position: point(1, 1), velocity: moving(1) },
  };
  const joints = {};
  for (let i = 0; i < cranks; i++) {
    bodies[`c${i}`] = {
      ...ball(1, length ** 2 / 12),
      position: point(2 * i, 0.5),
      velocity: moving(0.5),
      angular_velocity: turn([0, 0, spin]),
    };
    joints[`g${i}`] = {
      type: "revolute",
      bodies: ["ground", `c${i}`],
      at: point(2 * i, 0),
      axis,
      ...(i === 0 && first),
    };
    joints[`p${i}`] = {
      type: "revolute",
      bodies: [`c${i}`, "top"],
      at: point(2 * i, i === 1 ? 1 + longer : 1),
      axis: i === 1 && askew ? [askew, 0, 1] : axis,
    };
  }
  const forces = { brake: { type: "joint_torque", joint: "g0", value: `-${damping}*g0.rate` } };
  const [inertia, weight] = [(cranks / 3 + coupler) * length ** 2, (cranks / 2 + coupler) * length * g];
  return {
    model: {
      kind: "multibody",
      gravity: turn([g * down[0], g * down[1], 0]),
      bodies,
      joints,
      forces,
      ...rest,
    },
    turnedBy: last(
      (a, w) => (weight * (down[1] * Math.cos(a) - down[0] * Math.sin(a)) - damping * w) / inertia,
      [angle, spin],
    ),
  };
}

/** Equal arms, with point masses at the pin and the slider. Its only row vanishes when the arms are upright. */
export const sliderCrank = (angle, spin) => ({
  model: {
    kind: "mechanical",
    coordinates: { a: angle, b: -angle },
    velocities: { a: spin, b: -spin },
    kinetic: "a_dot^2 + b_dot^2/2 + cos(b - a)*a_dot*b_dot",
    potential: "9.81*(2*sin(a) + sin(b))",
    constraints: { slider: "sin(a) + sin(b)" },
  },
  turnedBy: last(
    (a, w) => (-9.81 * Math.cos(a) - 2 * Math.sin(2 * a) * w * w) / (3 - 2 * Math.cos(2 * a)),
    [angle, spin],
  ),
});
