import type { Model } from "holonom";

/** N shapes the model, so a study may set it but not vary it. The other parameters are those of one link. */
export default function chain({ N = 5 }): Model {
  if (!Number.isInteger(N) || N < 1 || N > 1000)
    throw new Error(`N is ${N}, not a whole number from 1 to 1000.`);
  const links = Array.from({ length: N }, (_, i) => i + 1);
  return {
    kind: "multibody",
    description: "N cylinders on spherical joints, let go horizontally while they swing about the vertical",
    parameters: { N, m: 1, L: 1, radius: 0.05, g: 9.81, spin: 0.5 },
    define: {
      across: "m*(L^2/12 + radius^2/4)",
      tip_x: `link${N}.tip.x`,
      tip_y: `link${N}.tip.y`,
      tip_z: `link${N}.tip.z`,
    },
    gravity: [0, 0, "-g"],
    bodies: Object.fromEntries(
      links.map((k) => [
        `link${k}`,
        {
          mass: "m",
          inertia: ["m*radius^2/2", "across", "across"],
          position: [`${k - 0.5}*L`, 0, 0],
          velocity: [0, `${k - 0.5}*L*spin`, 0],
          angular_velocity: [0, 0, "spin"],
          markers: { tip: ["L/2", 0, 0] },
        },
      ]),
    ),
    joints: Object.fromEntries(
      links.map((k) => [
        `joint${k}`,
        {
          type: "spherical",
          bodies: [k === 1 ? "ground" : `link${k - 1}`, `link${k}`],
          points: [
            [k === 1 ? 0 : "L/2", 0, 0],
            ["-L/2", 0, 0],
          ],
        },
      ]),
    ),
  };
}
