// A sphere or a thin disk, the second body, that rolls without slipping on a plane of the first.

import { cross, perpendiculars } from "../../../problem/groups/spatial.js";
import { div, type Expr, mul, neg, sqrt, square, sub } from "../../../symbolic/expr.js";
import { dot, minus, plus, scaled, type Vector } from "../../../symbolic/vector.js";
import { type Expression, expressionSchema } from "../../scope.js";
import { type Attachment, bodiesKey } from "../attachment.js";
import { components } from "../frame.js";
import { tidied, vectorSchema } from "../reader.js";
import { type Joint, jointType, type Row } from "./joint.js";

const vector = vectorSchema.optional();
const rollingKeys = { ...bodiesKey, radius: expressionSchema, at: vector, normal: vector, centre: vector };

interface Spec {
  readonly radius: Expression;
  readonly at?: Expression[];
  readonly normal?: Expression[];
  readonly centre?: Expression[];
}

/** For a unit radius: the direction from the contact to the centre, and the centre's height. */
type Shape = (normal: Vector) => { readonly up: Vector; readonly height: Expr | 1 };

function rolling(spec: Spec, { first, second, reader }: Attachment, shape: Shape, axle?: Vector): Joint {
  const radius = reader.at("radius").positive(spec.radius, "radius");
  const centre = reader.at("centre").vector(spec.centre);
  const origin = first.locate(first.drawnPoint(reader.at("at").vector(spec.at)));
  const ownNormal = first.drawnToBody(reader.at("normal").direction(spec.normal ?? [0, 0, 1]));
  const normal = first.toWorld(ownNormal);
  const { up, height } = shape(normal);
  const spoke = scaled(neg(radius), up);
  const contact = plus(second.locate(centre), spoke);
  const slip = minus(
    plus(second.velocityOf(centre), cross(second.toWorld(second.spin), spoke)),
    first.velocityOf(first.toBody(minus(contact, first.pose.position))),
  );
  const touching = sub(dot(normal, minus(second.locate(centre), origin)), mul(radius, height));
  const sticking = perpendiculars(ownNormal).map((tangent, i): Row => {
    const along = first.toWorld(tidied(tangent));
    return { label: `slip${i + 1}`, role: "velocity", residual: dot(along, slip), force: () => along };
  });
  const tangents = perpendiculars(ownNormal).map((tangent) => first.toWorld(tangent));
  second.rounds.push({ centre, radius, axle, plane: { origin, normal, tangents } });
  return {
    rows: [{ label: "height", residual: touching, force: () => normal }, ...sticking],
    values: components("c", () => contact),
  };
}

export const rollingSphere = jointType("rolling_sphere", rollingKeys, (spec, { ends }) =>
  rolling(spec, ends, (normal) => ({ up: normal, height: 1 })),
);

export const rollingDisk = jointType(
  "rolling_disk",
  { ...rollingKeys, axis: vector, axle: vector },
  (spec, { ends }) => {
    const { second, reader } = ends;
    reader.exclusive(spec, "axis", "axle");
    const given = spec.axis ?? spec.axle;
    if (!given) {
      throw reader.error(
        `Nothing gives the axis of ${reader.subject}.`,
        "Give `axis` in world axes, or `axle` in the disk's own axes.",
      );
    }
    const direction = reader.at(spec.axis ? "axis" : "axle").direction(given);
    const ownAxle = spec.axis ? second.drawnToBody(direction) : direction;
    const axle = second.toWorld(ownAxle);
    return rolling(
      spec,
      ends,
      (normal) => {
        // The lowest point of the rim lies against the part of the normal that is in the disk's plane.
        const lean = dot(normal, axle);
        const height = sqrt(sub(1, square(lean)));
        return { up: scaled(div(1, height), minus(normal, scaled(lean, axle))), height };
      },
      ownAxle,
    );
  },
);
