// Finds joints whose axes are nearly, but not quite, as a planar loop needs them.

import { inWords, rounded } from "../../input/wording.js";
import type { Numbers } from "../../linalg/dense.js";
import { filled, largest, type Rows } from "../../linalg/dense.js";
import { cross, norm } from "../../problem/groups/spatial.js";
import type { Expr } from "../../symbolic/expr.js";
import { abs, constant, le, lt, max, select, ZERO } from "../../symbolic/expr.js";
import type { Substitution } from "../../symbolic/graph.js";
import { evaluator } from "../../symbolic/graph.js";
import { dot } from "../../symbolic/vector.js";
import type { BuildContext, Misalignment, Sample } from "../kind.js";
import type { Constraint } from "../mechanical/constrained.js";
import type { Motion } from "../mechanical/motion.js";
import type { JointAxes } from "../mechanical/redundancy.js";
import { MOST_PLAY } from "../mechanical/redundancy.js";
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

/** An angle by which a joint is out of true: with a hinge, or with no `other`, between its own two bodies. */
interface Deviation {
  readonly joint: Connection;
  readonly other?: string;
  readonly angle: Expr;
}

/** A hinge should be parallel to a hinge, and a slide square to it. */
const deviationsAmong = (joints: readonly Connection[], at: Substitution): Deviation[] => {
  const axes = joints.map(({ angle, offset }) => (angle ?? offset)?.axis().map(at));
  return joints.flatMap((joint, i) =>
    joints.flatMap((other, k) => {
      const [own, hinge] = [axes[i], other.angle && axes[k]];
      if (!own || !hinge || i === k) return [];
      return {
        joint,
        other: other.name,
        angle: joint.angle ? norm(cross(own, hinge)) : abs(dot(own, hinge)),
      };
    }),
  );
};

/** A larger disagreement between the bodies is for assembly to remove. */
const deviationsWithin = (joints: readonly Connection[], at: Substitution): Deviation[] =>
  joints.map((joint) => {
    const tilts = joint.rows.filter(({ moment, force, role }) => moment && !force && !role);
    const angle = norm(tilts.map(({ residual }) => at(residual)));
    return { joint, angle: select(le(angle, MOST_PLAY), angle, 0) };
  });

const fixedAt = (at: Sample): Substitution => {
  const value = evaluator(at);
  return (expression) => constant(value(expression));
};

/** The joint that is out of true with the most others, by an angle within the range. */
function worstOf(deviations: readonly Deviation[], least: number, most: number): Misalignment | undefined {
  const counting = deviations.filter(({ angle }) => angle.value > least && angle.value < most);
  const candidates = [...new Set(counting.map(({ joint }) => joint))].map((joint) => {
    const own = counting.filter((deviation) => deviation.joint === joint);
    return {
      joint: joint.name,
      slides: !joint.angle,
      others: own.flatMap(({ other }) => other ?? []),
      angle: largest(own.map(({ angle }) => angle.value)),
    };
  });
  return candidates.sort((a, b) => b.others.length - a.others.length || b.angle - a.angle)[0];
}

export const misalignmentAmong = (
  joints: readonly Connection[],
  at: Sample,
  least: number,
  most = SKEW,
): Misalignment | undefined => worstOf(deviationsAmong(joints, fixedAt(at)), least, most);

/** As a clause. */
export function describeMisalignment({ joint, others, angle, slides }: Misalignment): string {
  const amount = `${rounded(angle, 2)} rad out of ${slides && others.length > 0 ? "square" : "parallel"}`;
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
  const jointsOf = (among: Numbers): Connection[] => [
    ...new Set(among.flatMap((i) => owners.get(rows[i]?.multiplier) ?? [])),
  ];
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
      const within = worstOf(deviationsWithin(jointsOf(among), fixedAt(at)), TRUE_TO_ROUNDING, most);
      const between = misalignmentAmong(jointsOf(among), at, TRUE_TO_ROUNDING, most);
      return within && 2 * within.angle > (between?.angle ?? 0) ? within : between;
    },
    angle: (at, among) =>
      [deviationsWithin, deviationsAmong]
        .flatMap((deviations) => deviations(jointsOf(among), at))
        .reduce((worst, { angle }) => max(worst, select(lt(angle, SKEW), angle, 0)), ZERO),
    report(found, isNominal) {
      warn(
        `${isNominal ? "In a loop" : "In a loop of some members"}, ${describeMisalignment(found)}. Up to ${MOST_PLAY} rad that is taken as rounding, so the equations that would lock the loop are left out, and \`drift\` shows how far they miss. Give the axes exactly to be rid of this note.`,
      );
    },
  };
}
