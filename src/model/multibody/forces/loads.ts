// Forces and torques that expressions give.
import { z } from "zod";
import type { Expr } from "../../../symbolic/expr.js";
import { expressionSchema } from "../../scope.js";
import { findFrame } from "../attachment.js";
import { vectorSchema } from "../reader.js";
import { findCoordinate, forceType } from "./force.js";

const vector = vectorSchema.optional();

export const load = forceType(
  "load",
  {
    body: z.string(),
    force: vector,
    torque: vector,
    frame: z.enum(["world", "body"]).optional(),
    at: vector,
    point: vector,
  },
  (spec, { frames, reader }) => {
    const target = findFrame(spec.body, frames, reader.at("body"));
    if (target.isFixed)
      throw reader
        .at("body")
        .error(`"${spec.body}" cannot move, so a load does nothing.`, "Name another body.");
    if (!spec.force && !spec.torque)
      throw reader.error(`Nothing says what ${reader.subject} applies.`, "Give `force`, `torque` or both.");
    reader.exclusive(spec, "at", "point");
    const point = spec.at
      ? target.drawnPoint(reader.at("at").vector(spec.at))
      : reader.at("point").vector(spec.point);
    const axes = spec.frame ?? "world";
    return {
      apply() {
        target.push(reader.at("force").vector(spec.force, "state"), axes, point);
        target.twist(reader.at("torque").vector(spec.torque, "state"), axes);
      },
    };
  },
);

const actuator = <const Name extends string>(name: Name, which: "angle" | "offset", effortName: string) =>
  forceType(name, { joint: z.string(), value: expressionSchema }, (spec, context) => {
    const coordinate = findCoordinate(spec.joint, which, context);
    const effort = (): Expr => context.reader.at("value").real(spec.value, "state");
    return { apply: () => coordinate.apply(effort()), values: { [effortName]: effort } };
  });

export const jointTorque = actuator("joint_torque", "angle", "torque");
export const jointForce = actuator("joint_force", "offset", "force");
