import { suggest } from "../../../input/place.js";
import type { Expr } from "../../../symbolic/expr.js";
import type { Attachment, Frames } from "../attachment.js";
import type { Values } from "../frame.js";
import type { Coordinate, Joint } from "../joints/joint.js";
import type { Reader } from "../reader.js";
import { family } from "../variant.js";

/** Expressions are read only when these are called, by which time every name is known. */
export interface Force {
  apply(): void;
  storedEnergy?(): Expr;
  readonly values?: Values;
  /** Present if it acts along a line between two points. */
  readonly ends?: Attachment;
}

export interface ForceContext {
  readonly frames: Frames;
  readonly joints: ReadonlyMap<string, Joint>;
  readonly reader: Reader;
}

export const { define: forceType, registry: forceRegistry } = family<ForceContext, Force>();

const HOLDERS = { angle: "revolute, cylindrical or planar", offset: "prismatic or cylindrical" };

export function findCoordinate(
  name: string,
  which: "angle" | "offset",
  { joints, reader }: ForceContext,
): Coordinate {
  const at = reader.at("joint");
  const joint = joints.get(name);
  if (!joint)
    throw at.error(`There is no joint "${name}" for ${reader.subject}.`, suggest(name, [...joints.keys()]));
  const coordinate = joint[which];
  if (!coordinate) throw at.error(`The joint "${name}" has no ${which}.`, `Name a ${HOLDERS[which]} joint.`);
  return coordinate;
}
