// The multipliers that a tree's joints would have as constraints, by inverse dynamics. All is in the bodies' own coordinates.

import type { Expr } from "../../../symbolic/expr.js";
import { add, neg } from "../../../symbolic/expr.js";
import type { Vector } from "../../../symbolic/vector.js";
import { dot, minus, zeros } from "../../../symbolic/vector.js";
import type { Body } from "../body.js";
import type { Connection } from "../joints/connect.js";
import type { Wrench } from "./inertia.js";
import { NO_WRENCH, shiftedWrench, wrenchSum } from "./inertia.js";
import type { Branch } from "./spanning-tree.js";

/** `unbalanced` gives the torque in its own axes, and the force in world axes, that the tree's joints must exert on a body. */
export function treeMultipliers(tree: readonly Branch[], unbalanced: (body: Body) => Vector): [Expr, Expr][] {
  // In world axes, about each body's centre.
  const fromBelow = new Map<Branch | undefined, Wrench>();
  return tree.toReversed().flatMap((branch) => {
    const { body, parent, joint, reversed } = branch;
    const [own, centre] = [unbalanced(body), body.frame.pose.position];
    const total = wrenchSum(
      { torque: body.frame.toWorld(own.slice(0, 3)), force: own.slice(3) },
      fromBelow.get(branch) ?? NO_WRENCH,
    );
    if (parent) {
      const passed = shiftedWrench(total, minus(centre, parent.body.frame.pose.position));
      fromBelow.set(parent, wrenchSum(fromBelow.get(parent) ?? NO_WRENCH, passed));
    }
    if (!joint?.pair) return [];

    // The rows of a lower pair are orthonormal, and it exerts −Bᵀλ on its second body.
    const { force, torque } = shiftedWrench(
      total,
      minus(centre, joint.ends.second.locate(joint.pair.points[1])),
    );
    return pairRows(joint).map((row): [Expr, Expr] => {
      const along = add(dot(row.force?.() ?? zeros(3), force), dot(row.moment?.() ?? zeros(3), torque));
      return [row.multiplier, reversed ? along : neg(along)];
    });
  });
}

/** The rows that a joint's own coordinates make needless. */
const pairRows = ({ holonomic }: Connection): Connection["holonomic"] =>
  holonomic.filter(({ role }) => role !== "drive");

export const treeRows = (tree: readonly Branch[]): Connection["holonomic"] =>
  tree.flatMap(({ joint }) => (joint ? pairRows(joint) : []));
