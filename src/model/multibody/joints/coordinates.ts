// The angle about a joint's axis and the offset along it.

import type { Expr } from "../../../symbolic/expr.js";
import { neg, sub } from "../../../symbolic/expr.js";
import type { Vector } from "../../../symbolic/vector.js";
import { dot, scaled, sum } from "../../../symbolic/vector.js";
import type { Attachment, Pair, Triad } from "../attachment.js";
import type { Angle, Coordinate, JointContext } from "./joint.js";

function efforts(): Pick<Coordinate, "apply" | "applied"> {
  const all: Expr[] = [];
  return { apply: (effort) => void all.push(effort), applied: () => sum(all) };
}

export function angleAbout({ name, ends }: JointContext, [one, other]: Pair<Triad>): Angle {
  const { first, second, reader } = ends;
  const pointer = second.toWorld(other[0]);
  return {
    ...efforts(),
    value: reader.context.scope.unknown(`${name}.angle`, "positions"),
    cosine: dot(first.toWorld(one[0]), pointer),
    sine: dot(first.toWorld(one[1]), pointer),
    axis: () => first.toWorld(one[2]),
    rate: sub(dot(other[2], second.spin), dot(one[2], first.spin)),
    exert(torque) {
      first.twist(scaled(neg(torque), one[2]), "body");
      second.twist(scaled(torque, other[2]), "body");
    },
  };
}

export function offsetAlong(ends: Attachment, points: Pair, axis: Vector): Coordinate {
  const { first, second } = ends;
  const along = first.toWorld(axis);
  return {
    ...efforts(),
    value: dot(along, ends.gap(points)),
    axis: () => along,
    // The gap lies along the axis, so the turning of the axis adds nothing.
    rate: dot(along, ends.gapRate(points)),
    exert(force) {
      first.push(scaled(neg(force), axis), "body", points[0]);
      second.push(scaled(force, along), "world", points[1]);
    },
  };
}
