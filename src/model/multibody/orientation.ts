// A body's `orientation`: a quaternion, roll, pitch and yaw, or an axis and an angle.
import { z } from "zod";
import { isMapping, keys, type Remedy, remedied } from "../../input/validate.js";
import { inFlowStyle } from "../../input/wording.js";
import { compose, UNTURNED } from "../../problem/groups/quaternion.js";
import { IDENTITY } from "../../problem/groups/spatial.js";
import { cos, type Expr, mul, sin } from "../../symbolic/expr.js";
import { scaled, type Vector } from "../../symbolic/vector.js";
import { expressionSchema } from "../scope.js";
import { type Reader, tidied, vectorSchema } from "./reader.js";

const FORMS =
  "An orientation is { rpy: [roll, pitch, yaw] }, { axis: [x, y, z], angle: a } or a quaternion, [w, x, y, z].";

const remedy: Remedy = (input) => {
  const angles = isMapping(input) ? input.euler : input;
  if (!Array.isArray(angles) || angles.length !== 3 || angles.some((angle) => typeof angle === "object"))
    return FORMS;
  const inDegrees = angles.every(Number.isFinite) && angles.some((angle) => Math.abs(angle) > 2 * Math.PI);
  const rpy = angles.map((angle) => (inDegrees && angle !== 0 ? `${angle}*pi/180` : angle));
  return `If these are roll, pitch and yaw in ${inDegrees ? "degrees" : "radians"}, about the world's x, y and z in turn, write ${inFlowStyle({ rpy })}. A quaternion is [w, x, y, z].`;
};

const threeAngles = remedied(() => "Write it as [roll, pitch, yaw], in radians.");

export const orientationSchema = z.union(
  [
    z.array(expressionSchema).length(4, remedied(remedy)),
    keys(
      {
        rpy: z.array(expressionSchema, threeAngles).length(3, threeAngles).optional(),
        axis: vectorSchema.optional(),
        angle: expressionSchema.optional(),
      },
      remedy,
    ),
  ],
  remedied(remedy),
);

const turnAbout = (axis: Vector, angle: Expr): Vector => [
  cos(mul(0.5, angle)),
  ...scaled(sin(mul(0.5, angle)), axis),
];

/** As a unit quaternion. */
export function readOrientation(
  given: z.infer<typeof orientationSchema> | undefined,
  reader: Reader,
): Vector {
  if (!given) return UNTURNED;
  if (Array.isArray(given)) {
    const quaternion = given.map((text, i) => reader.at(i).real(text));
    return tidied(reader.unit(quaternion, "quaternion", "No rotation is [1, 0, 0, 0]."));
  }
  reader.exclusive(given, "rpy", "axis");
  reader.exclusive(given, "rpy", "angle");
  if (given.rpy) {
    // Roll about x, then pitch about y, then yaw about z, all of them world axes.
    const turns = given.rpy.map((text, i) => turnAbout(IDENTITY[i], reader.at("rpy", i).real(text)));
    return tidied(turns.reduce((earlier, turn) => compose(turn, earlier)));
  }
  if (!given.axis || given.angle === undefined)
    throw reader.error(
      `The orientation of ${reader.subject} has no \`${given.axis ? "angle" : "axis"}\`.`,
      FORMS,
    );
  return tidied(turnAbout(reader.at("axis").direction(given.axis), reader.at("angle").real(given.angle)));
}
