// The tree as links that each slide, turn or swivel against their parent. Welded bodies share a link, and a joint with
// several freedoms passes through links that have no mass.

import { phases } from "../../../problem/groups/phases.js";
import { compose, conjugate, leastTurn, rotated, UNTURNED } from "../../../problem/groups/quaternion.js";
import { rotations } from "../../../problem/groups/rotations.js";
import { IDENTITY } from "../../../problem/groups/spatial.js";
import type { Space } from "../../../problem/space.js";
import { euclidean, product } from "../../../problem/space.js";
import { lt, ONE, select, ZERO } from "../../../symbolic/expr.js";
import type { Substitution } from "../../../symbolic/graph.js";
import type { Vector } from "../../../symbolic/vector.js";
import { choose, minus, plus, scaled, zeros } from "../../../symbolic/vector.js";
import type { Level, Scope } from "../../scope.js";
import type { Body } from "../body.js";
import { Frame, type Pose } from "../frame.js";
import type { Coordinate, Freedom } from "../joints/joint.js";
import type { Probes } from "./probes.js";
import type { Branch } from "./spanning-tree.js";

export interface Link {
  /** Undefined for the ground. */
  readonly parent: Link | undefined;
  /** It slides along `axis`, turns about its own z, or swivels by a quaternion. */
  readonly kind: "slide" | "turn" | "swivel";
  /** Its frame in its parent's, before it moves. */
  readonly mount: Pose;
  readonly axis: Vector;
  /** Symbols for its position, velocity and acceleration. Those of a swivel are in its own axes. A turn without stops has a point of `phases`. */
  readonly q: Vector;
  readonly v: Vector;
  readonly accelerations: Vector;
  /** Its position and velocity in terms of the bodies' own. */
  readonly absolute: { readonly q: Vector; readonly v: Vector };
  readonly coordinate: Coordinate | undefined;
  readonly branch: Branch;
}

/** A frame that is fixed in a link, or in the ground. */
export interface Placement extends Pose {
  readonly link: Link | undefined;
}

export interface Links {
  /** Parents come first. */
  readonly links: readonly Link[];
  readonly placements: ReadonlyMap<Body, Placement>;
}

const [, , Z] = IDENTITY;
const UPSIDE_DOWN = [ZERO, ONE, ZERO, ZERO];

/** A turn that takes z to the direction, and keeps axes that are parallel to the parent's so. */
function zAlong(direction: Vector): Vector {
  const below = lt(direction[2], 0);
  const side = select(below, -1, 1);
  return compose(leastTurn(scaled(side, Z), direction), choose(below, UPSIDE_DOWN, UNTURNED));
}

const freeMotion = ({ frame }: Body): Freedom[] =>
  IDENTITY.map((axis, i) => ({ kind: "slide", label: "xyz"[i], axis, value: frame.pose.position[i] }));

/** `rateOf` differentiates in the bodies' own coordinates. */
export function linksOf(tree: readonly Branch[], scope: Scope, rateOf: Substitution, probes: Probes): Links {
  const links: Link[] = [];
  const placements = new Map<Body, Placement>();
  const symbols = (names: readonly string[], level: Level): Vector =>
    names.map((name) => scope.unknown(name, level));
  const turned = (...turns: Vector[]): Vector => probes.tidied(turns.reduce(compose), 1);
  const shifted = ({ orientation, position }: Pose, by: Vector): Vector =>
    probes.tidied(plus(position, rotated(orientation, by)), probes.extent);

  for (const branch of tree) {
    const { body, joint, reversed } = branch;
    const name = joint?.name ?? body.name;
    const {
      points = [zeros(3), zeros(3)],
      relative = UNTURNED,
      freedoms = freeMotion(body),
      swivels = true,
    } = joint?.pair ?? {};
    const above = (reversed ? joint?.ends.second : joint?.ends.first) ?? Frame.fixed();
    const base = (branch.parent && placements.get(branch.parent.body)) ?? { ...above.pose, link: undefined };
    // The joint's point, with the axes of its first body. It is carried through each freedom.
    let at: Placement = {
      link: base.link,
      position: shifted(base, points[reversed ? 1 : 0]),
      orientation: reversed ? turned(base.orientation, conjugate(relative)) : base.orientation,
    };
    const attach = (link: Omit<Link, "parent" | "branch" | "accelerations">, orientation: Vector): void => {
      const accelerations = symbols(
        link.v.map((rate) => `${rate.name}_dot`),
        "solution",
      );
      links.push({ ...link, accelerations, parent: at.link, branch });
      at = { link: links[links.length - 1], orientation, position: zeros(3) };
    };

    for (const { kind, label, axis, value, coordinate } of reversed ? freedoms.toReversed() : freedoms) {
      const direction = probes.tidied(rotated(at.orientation, scaled(reversed ? -1 : 1, axis)), 1);
      const orientation = kind === "turn" ? turned(zAlong(direction)) : UNTURNED;
      const revolves =
        kind === "turn" && !joint?.settings?.some((own) => own.coordinate === coordinate && own.hasStops);
      const rate = !joint
        ? `v${label}`
        : coordinate && (kind === "turn" || !joint.angle)
          ? "rate"
          : `${label}_rate`;
      attach(
        {
          kind,
          mount: { orientation, position: at.position },
          axis: kind === "turn" ? Z : direction,
          q: symbols([`${name}.${label}`, ...(revolves ? [`${name}.periods`] : [])], "positions"),
          v: symbols([`${name}.${rate}`], "velocities"),
          absolute: { q: revolves ? [value, ZERO] : [value], v: [rateOf(value)] },
          coordinate,
        },
        turned(conjugate(orientation), at.orientation),
      );
    }
    if (swivels) {
      const { frame } = body;
      const named = (labels: string): string[] => labels.split(" ").map((label) => `${name}.${label}`);
      attach(
        {
          kind: "swivel",
          mount: { orientation: UNTURNED, position: at.position },
          axis: Z,
          q: symbols(named("qw qx qy qz"), "positions"),
          v: symbols(named("wx wy wz"), "velocities"),
          absolute: {
            q: [base.orientation, conjugate(above.pose.orientation), frame.pose.orientation].reduce(compose),
            v: minus(frame.spin, frame.toBody(above.toWorld(above.spin))),
          },
          coordinate: undefined,
        },
        UNTURNED,
      );
    }
    const orientation = reversed ? at.orientation : turned(at.orientation, relative);
    const position = shifted({ ...at, orientation }, scaled(-1, points[reversed ? 0 : 1]));
    placements.set(body, { link: at.link, orientation, position });
  }
  return { links, placements };
}

/** An angle's scale is a radian, however many turns it has made. */
const angles: Space = { ...euclidean(1), magnitude: () => [ONE] };

export const spaceOf = (links: readonly Link[]): Space =>
  product(
    links.map(
      ({ kind, q }) =>
        ({ slide: euclidean(1), turn: q.length > 1 ? phases : angles, swivel: rotations })[kind],
    ),
  );
