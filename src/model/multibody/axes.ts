// Finds joints whose axes are nearly, but not quite, as a planar loop needs them.

import { inWords, rounded } from "../../input/wording.js";
import { filled, largest, type Rows } from "../../linalg/dense.js";
import { cross } from "../../problem/groups/spatial.js";
import { constant, mul } from "../../symbolic/expr.js";
import { evaluator } from "../../symbolic/graph.js";
import type { BuildContext, Misalignment, Sample } from "../kind.js";
import type { Constraint } from "../mechanical/constrained.js";
import type { Motion } from "../mechanical/motion.js";
import type { JointAxes } from "../mechanical/redundancy.js";
import type { Connection } from "./joints/connect.js";
import { ROW_GROUPS } from "./joints/connect.js";

/** In radians. JointAxes closer than the first are true, and those beyond the second are not meant to be. */
const [TRUE_TO_ROUNDING, SKEW] = [1e-13, 0.1];

export const isTurn = (direction: number): boolean => direction % 6 < 3;

/** The longest lever arm in any row, which makes turns comparable with shifts in any units. */
export function longestArm(rows: Rows): number {
  const arms = rows.map((row) => {
    const [turn, shift] = [true, false].map((turns) => largest(row.filter((_, j) => isTurn(j) === turns)));
    return shift > 0 ? turn / shift : 0;
  });
  return largest(arms) || 1;
}

/** The joint that is out of true with the most others, by an angle within the range. A slide should be square to a hinge. */
export function misalignmentAmong(
  joints: readonly Connection[],
  at: Sample,
  least: number,
  most = SKEW,
): Misalignment | undefined {
  const value = evaluator(at);
  const lines = joints.flatMap(({ name, angle, offset }) => {
    const axis = (angle ?? offset)?.axis();
    return axis ? { name, axis: axis.map((x) => constant(value(x))), slides: !angle } : [];
  });
  const candidates = lines.map(({ name, axis, slides }) => {
    const others = lines
      .filter((other) => !other.slides)
      .map((other) => {
        const deviation = (slides ? axis.map((x, i) => mul(x, other.axis[i])) : cross(axis, other.axis)).map(
          value,
        );
        return {
          name: other.name,
          angle: slides ? Math.abs(deviation.reduce((a, b) => a + b)) : Math.hypot(...deviation),
        };
      })
      .filter(({ angle }) => angle > least && angle < most);
    return {
      joint: name,
      slides,
      others: others.map((other) => other.name),
      angle: largest(others.map(({ angle }) => angle)),
    };
  });
  const [worst] = candidates.sort((a, b) => b.others.length - a.others.length || b.angle - a.angle);
  return worst?.others.length > 0 ? worst : undefined;
}

/** The joint whose two bodies disagree most about its axis, by less than `most`. */
function misalignmentWithin(
  joints: readonly Connection[],
  at: Sample,
  most: number,
): Misalignment | undefined {
  const value = evaluator(at);
  const candidates = joints.map(({ name, rows }) => {
    const tilts = rows.filter(({ moment, force, role }) => moment && !force && !role);
    return { joint: name, others: [], angle: Math.hypot(...tilts.map(({ residual }) => value(residual))) };
  });
  return candidates
    .filter(({ angle }) => angle > TRUE_TO_ROUNDING && angle < most)
    .sort((a, b) => b.angle - a.angle)[0];
}

/** As a clause. */
export function describeMisalignment({ joint, others, angle, slides }: Misalignment): string {
  const amount = `${rounded(angle, 2)} rad out of ${slides ? "square" : "parallel"}`;
  if (others.length === 0) return `the two axes of ${joint} are ${amount}`;
  return `the axis of ${joint} is ${amount} with ${others.length > 1 ? "those" : "that"} of ${inWords(others)}`;
}

/** Undefined if no joint closes a loop. `rows` are the mechanism's position constraints. */
export function axesOf(
  joints: readonly Connection[],
  rows: readonly Constraint[],
  motion: Motion,
  warn: BuildContext["warn"],
): JointAxes | undefined {
  if (!rows.some(({ group }) => group === ROW_GROUPS.loop)) return undefined;
  const owners = new Map(
    joints.flatMap((joint) => joint.holonomic.map(({ multiplier }) => [multiplier, joint] as const)),
  );
  return {
    units(at) {
      const value = evaluator(at);
      const arm = longestArm(
        rows
          .filter(({ multiplier }) => owners.has(multiplier))
          .map(({ residual }) => motion.gradient(residual).map(value)),
      );
      return filled(motion.v.length, (j) => (isTurn(j) ? 1 : arm));
    },
    misalignment(at, among, most = SKEW) {
      const some = [...new Set(among.flatMap((i) => owners.get(rows[i]?.multiplier) ?? []))];
      const [within, between] = [
        misalignmentWithin(some, at, most),
        misalignmentAmong(some, at, TRUE_TO_ROUNDING, most),
      ];
      return within && 2 * within.angle > (between?.angle ?? 0) ? within : between;
    },
    report(found, isNominal) {
      warn(
        `${isNominal ? "In a loop" : "In a loop of some members"}, ${describeMisalignment(found)}. That is taken as rounding, so the equations that would lock the loop are left out, and \`drift\` shows how far they miss. Give the axes exactly to be rid of this note.`,
      );
    },
  };
}
