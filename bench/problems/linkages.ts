// Bodies and joints for the two problems whose bundled models are written in equations.
import { SQUEEZER } from "../equations/andrews.js";
import type { Sweep } from "../solvers/holonom.js";

type Bodies = Omit<Sweep, "range" | "end">;
type Vector = [number, number, number];

const hinge = (first: string, second: string, at: Vector) => ({
  type: "revolute" as const,
  bodies: [first, second] as [string, string],
  at,
  axis: [0, 0, 1] as Vector,
});

export const PENDULUM_BODIES: Bodies = {
  model: {
    kind: "multibody",
    parameters: { angle: 1 },
    gravity: [0, -9.81, 0],
    bodies: { upper: { mass: 1, position: [0, -1, 0] }, lower: { mass: 1, position: [0, -2, 0] } },
    joints: {
      shoulder: { ...hinge("ground", "upper", [0, 0, 0]), start: { angle: "angle" } },
      elbow: { ...hinge("upper", "lower", [0, -1, 0]), start: { angle: "1.5 - angle" } },
    },
  },
  varied: "angle",
  outputs: ["lower.x", "lower.y"],
};

const { bodies, spring } = SQUEEZER;
const nameOf = (k: number | null): string => (k === null ? "ground" : `body${k}`);
const angleOf = (k: number | null): number => (k === null ? 0 : bodies[k].angle + angleOf(bodies[k].parent));

/** Where a point of a body is at the start. */
function placed(k: number | null, [x, y]: readonly number[]): Vector {
  if (k === null) return [x, y, 0];
  const [x0, y0] = placed(bodies[k].parent, bodies[k].pivot);
  const [cos, sin] = [Math.cos(angleOf(k)), Math.sin(angleOf(k))];
  return [x0 + x * cos - y * sin, y0 + x * sin + y * cos, 0];
}

const [firstTip, ...otherTips] = bodies.flatMap(({ tip }, k) => (tip ? [{ k, at: placed(k, tip) }] : []));
const springCentre = placed(spring.body, bodies[spring.body].centre);
const [springX, springY] = placed(spring.body, spring.point).map((value, i) => value - springCentre[i]);

export const ANDREWS_BODIES: Bodies = {
  model: {
    kind: "multibody",
    parameters: { torque: 0.033 },
    bodies: Object.fromEntries(
      bodies.map(({ mass, inertia, centre }, k) => [
        nameOf(k),
        { mass, inertia: [inertia, inertia, inertia], position: placed(k, centre) },
      ]),
    ),
    joints: Object.fromEntries([
      ...bodies.map(({ parent, pivot }, k) => [
        `pivot${k}`,
        hinge(nameOf(parent), nameOf(k), placed(parent, pivot)),
      ]),
      ...otherTips.map(({ k }) => [`loop${k}`, hinge(nameOf(firstTip.k), nameOf(k), firstTip.at)]),
    ]),
    forces: {
      motor: { type: "joint_torque", joint: "pivot0", value: "torque" },
      coil: {
        type: "spring",
        bodies: ["ground", nameOf(spring.body)],
        points: [placed(null, spring.anchor), [springX, springY, 0]],
        stiffness: spring.stiffness,
        length: spring.length,
      },
    },
  },
  varied: "torque",
  outputs: [0, 2].map((k) => `pivot${k}.angle + (${angleOf(k)})`),
};
