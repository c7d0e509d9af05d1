import { dependsOn } from "../../symbolic/graph.js";
import type { GivenVelocity } from "../kind.js";
import type { Body } from "./body.js";
import type { Connection } from "./joints/connect.js";
import type { MultibodySpec } from "./schema.js";

/** The starting velocities that the model states. That of a rod is one for each of its nodes. */
export function givenVelocities(
  spec: MultibodySpec,
  bodies: readonly Body[],
  joints: readonly Connection[],
): GivenVelocity[] {
  const velocities = bodies.flatMap(({ v }) => v);
  const ofJoints = joints
    .flatMap(({ settings = [] }) => settings.filter(({ startRate }) => startRate))
    .map(({ rateKey, coordinate: { rate }, startRate }) => {
      const directions = [velocities.findLastIndex((velocity) => dependsOn([rate], [velocity]))];
      return { key: rateKey, value: [rate], given: startRate && [startRate], directions };
    });
  return [...ofJoints, ...ofBodies(spec, bodies)];
}

function ofBodies(spec: MultibodySpec, bodies: readonly Body[]): GivenVelocity[] {
  return bodies.flatMap(({ name, frame }, k) => {
    const [turns, shifts] = [0, 3].map((first) => [0, 1, 2].map((i) => 6 * k + first + i));
    const [owner, node] = name.split(".");
    const moving = (key: string): GivenVelocity => ({ key, value: frame.velocityOf(), directions: shifts });
    if (node) return spec.rods?.[owner].velocity ? [moving(`rods.${owner}.velocity`)] : [];
    const { velocity, angular_velocity } = spec.bodies?.[name] ?? {};
    const turning = { key: `bodies.${name}.angular_velocity`, value: frame.spin, directions: turns };
    return [
      ...(angular_velocity ? [{ ...turning, hold: `${name}.orientation` }] : []),
      ...(velocity ? [{ ...moving(`bodies.${name}.velocity`), hold: `${name}.position` }] : []),
    ];
  });
}
