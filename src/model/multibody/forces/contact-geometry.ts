// Where a sphere meets a plane or another sphere.

import { z } from "zod";
import { cross, norm, perpendiculars } from "../../../problem/groups/spatial.js";
import { add, div, type Expr, mul, neg, sub } from "../../../symbolic/expr.js";
import { dot, minus, plus, scaled, type Vector, zeros } from "../../../symbolic/vector.js";
import { expressionSchema } from "../../scope.js";
import type { Attachment, Pair } from "../attachment.js";
import type { Frame } from "../frame.js";
import { vectorSchema, vectorsSchema } from "../reader.js";

const vector = vectorSchema.optional();

export const shapeKeys = {
  radius: expressionSchema.optional(),
  at: vector,
  normal: vector,
  centre: vector,
  radii: z.array(expressionSchema).length(2).optional(),
  centres: vectorsSchema.optional(),
};

type Spec = z.infer<z.ZodObject<typeof shapeKeys>>;

/** One body's part in a contact. */
export class Side {
  constructor(
    private readonly frame: Frame,
    /** A point of the body, in its own axes. */
    private readonly anchor: Vector,
    /** In world axes: from there to a point on the line of the normal force, and from that to the contact point. */
    private readonly toLine: Vector,
    private readonly spoke: Vector,
  ) {}

  /** The velocity of the body's point on the line, which has the contact point's normal component. */
  get velocityOnLine(): Vector {
    return plus(this.frame.velocityOf(this.anchor), this.turning(this.toLine));
  }

  get velocityAtContact(): Vector {
    return plus(this.velocityOnLine, this.turning(this.spoke));
  }

  /** Leaves out the moment of the normal force about a sphere's centre, so that it is exactly zero. */
  apply(normal: Vector, friction: Vector): void {
    const force = plus(normal, friction);
    this.frame.push(force, "world", this.anchor);
    this.frame.twist(plus(cross(this.toLine, force), cross(this.spoke, friction)), "world");
  }

  private turning(arm: Vector): Vector {
    return cross(this.frame.toWorld(this.frame.spin), arm);
  }
}

export interface Geometry {
  /** How far the two overlap; negative while they are apart. */
  readonly depth: Expr;
  /** From the first body towards the second, in world axes. */
  readonly normal: Vector;
  readonly sides: Pair<Side>;
}

export function readGeometry(spec: Spec, ends: Attachment): Geometry {
  const { reader } = ends;
  reader.exclusive(spec, "radius", "radii");
  const { radius, radii } = spec;
  const strays = radii ? (["at", "normal", "centre"] as const) : (["centres"] as const);
  const stray = strays.find((key) => spec[key]);
  const forms =
    "A sphere on a plane takes `radius`, `centre`, `at` and `normal`. Two spheres take `radii` and `centres`.";
  if (radius === undefined && !radii)
    throw reader.error(`Nothing gives the size of ${reader.subject}.`, forms);
  if (stray)
    throw reader.at(stray).error(`\`${stray}\` does not go with \`${radii ? "radii" : "radius"}\`.`, forms);
  return radii
    ? twoSpheres(
        spec,
        radii.map((text, i) => reader.at("radii", i).strength(text, "radius")),
        ends,
      )
    : sphereOnPlane(spec, reader.at("radius").strength(radius ?? 0, "radius"), ends);
}

function sphereOnPlane(spec: Spec, radius: Expr, { first, second, reader }: Attachment): Geometry {
  if (second.isFixed && !spec.at && !spec.centre) {
    throw reader
      .at("bodies")
      .error(
        `The sphere of ${reader.subject} is on the second body, which is fixed.`,
        "Name the body with the plane first. For a fixed sphere, give its `centre`.",
      );
  }
  const centre = reader.at("centre").vector(spec.centre);
  const origin = first.locate(first.drawnPoint(reader.at("at").vector(spec.at)));
  const ownNormal = first.drawnToBody(reader.at("normal").direction(spec.normal ?? [0, 0, 1]));
  const normal = first.toWorld(ownNormal);
  const tangents = perpendiculars(ownNormal).map((tangent) => first.toWorld(tangent));
  second.rounds.push({ centre, radius, plane: { origin, normal, tangents } });
  const spoke = scaled(neg(radius), normal);
  const location = second.locate(centre);
  return {
    depth: sub(radius, dot(normal, minus(location, origin))),
    normal,
    sides: [
      new Side(first, zeros(3), minus(location, first.locate(zeros(3))), spoke),
      new Side(second, centre, zeros(3), spoke),
    ],
  };
}

function twoSpheres(spec: Spec, radii: Vector, ends: Attachment): Geometry {
  const { first, second, reader } = ends;
  const reach = add(radii[0], radii[1]);
  if (!(reader.nominal(reach) > 0))
    throw reader.at("radii").error(`Both radii of ${reader.subject} are zero.`, "Make one of them positive.");
  const centres: Pair = spec.centres
    ? reader.at("centres").pair(spec.centres, (at, given) => at.vector(given), false)
    : [zeros(3), zeros(3)];
  for (const [k, frame] of [first, second].entries())
    frame.rounds.push({ centre: centres[k], radius: radii[k] });
  const gap = ends.gap(centres);
  const distance = norm(gap);
  // Both forces act at one point, which divides the gap as the radii do, so angular momentum is kept.
  const spokes = [radii[0], neg(radii[1])].map((radius) => scaled(mul(radius, div(1, reach)), gap));
  return {
    depth: sub(reach, distance),
    normal: scaled(div(1, distance), gap),
    sides: [
      new Side(first, centres[0], zeros(3), spokes[0]),
      new Side(second, centres[1], zeros(3), spokes[1]),
    ],
  };
}
