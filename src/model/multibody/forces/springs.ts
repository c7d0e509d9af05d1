import { z } from "zod";
import { norm } from "../../../problem/groups/spatial.js";
import { add, div, type Expr, mul, neg, square, sub } from "../../../symbolic/expr.js";
import { dot, scaled } from "../../../symbolic/vector.js";
import { type Expression, expressionSchema } from "../../scope.js";
import { Attachment, bodiesKey, pointKeys } from "../attachment.js";
import type { Reader } from "../reader.js";
import { findCoordinate, forceType } from "./force.js";

const optional = expressionSchema.optional();
const lawKeys = { stiffness: optional, damping: optional };

interface Law {
  readonly stiffness?: Expression;
  readonly damping?: Expression;
}

function readLaw(spec: Law, reader: Reader): Record<keyof Law, () => Expr> {
  if (spec.stiffness === undefined && spec.damping === undefined)
    throw reader.error(
      `Nothing says how strong ${reader.subject} is.`,
      "Give `stiffness`, `damping` or both.",
    );
  const read = (key: keyof Law) => (): Expr => reader.at(key).real(spec[key] ?? 0, "state");
  return { stiffness: read("stiffness"), damping: read("damping") };
}

/** A spring and a damper along the line between two points. */
export const spring = forceType(
  "spring",
  { ...bodiesKey, ...pointKeys, ...lawKeys, length: optional },
  (spec, { frames, reader }) => {
    const ends = new Attachment(spec.bodies, frames, reader);
    const points = ends.points(spec, "two");
    const { stiffness, damping } = readLaw(spec, reader);
    const gap = ends.gap(points);
    const length = norm(gap);
    const rest = (): Expr =>
      spec.length === undefined ? ends.drawnDistance(points) : reader.at("length").real(spec.length, "state");
    // Tension over length, in a form that lets a spring of no rest length pass through zero.
    const pull = (): Expr =>
      add(
        mul(stiffness(), sub(1, div(rest(), length))),
        div(mul(damping(), dot(gap, ends.gapRate(points))), dot(gap, gap)),
      );
    return {
      ends,
      apply() {
        const force = scaled(pull(), gap);
        ends.first.push(force, "world", points[0]);
        ends.second.push(force.map(neg), "world", points[1]);
      },
      storedEnergy: () => mul(mul(0.5, stiffness()), square(sub(length, rest()))),
      values: { length: () => length, tension: () => mul(pull(), length) },
    };
  },
);

const jointSpring = <const Name extends string>(name: Name, which: "angle" | "offset", effortName: string) =>
  forceType(name, { joint: z.string(), ...lawKeys, rest: optional }, (spec, context) => {
    const coordinate = findCoordinate(spec.joint, which, context);
    const { stiffness, damping } = readLaw(spec, context.reader);
    const stretch = (): Expr =>
      sub(coordinate.value, context.reader.at("rest").real(spec.rest ?? 0, "state"));
    const effort = (): Expr => neg(add(mul(stiffness(), stretch()), mul(damping(), coordinate.rate)));
    return {
      apply: () => coordinate.apply(effort()),
      storedEnergy: () => mul(mul(0.5, stiffness()), square(stretch())),
      values: { [effortName]: effort },
    };
  });

export const torsionalSpring = jointSpring("torsional_spring", "angle", "torque");
export const axialSpring = jointSpring("axial_spring", "offset", "force");
