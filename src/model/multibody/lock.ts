// Finds bodies that their joints leave no motion, and the axis that is to blame.
import { largest, type Numbers } from "../../linalg/dense.js";
import type { MechanicalProblem } from "../../problem/mechanical.js";
import { isZero } from "../../symbolic/expr.js";
import type { Lock } from "../kind.js";
import type { Constraint } from "../mechanical/constrained.js";
import { mobilityOf, nominalRows } from "../mechanical/mobility.js";
import { isTurn, longestArm, misalignmentAmong } from "./axes.js";
import type { Body } from "./body.js";
import { type Connection, ROW_GROUPS } from "./joints/connect.js";

/** In radians. Axes closer than this are not what locks a loop. */
const PARALLEL = 1e-7;

export interface Linked {
  readonly bodies: readonly Body[];
  readonly joints: ReadonlyMap<string, Connection>;
  readonly constraints: readonly Constraint[];
  /** Spins that have no inertia and affect nothing. They are no freedom. */
  readonly idle: ReadonlySet<number>;
}

const ownerOf = (row: string): string => row.split(".")[0];

export function lockOfBodies(problem: MechanicalProblem, linked: Linked): Lock | undefined {
  const { bodies, joints, constraints, idle } = linked;
  const { space, bias, rowNames } = problem;
  const drives = new Set([...joints.values()].flatMap((joint) => joint.drives));
  const groupOf = new Map(constraints.map(({ name, group = 0 }) => [name, group]));
  const passive = [...rowNames.keys()].filter((i) => isZero(bias[i]) && !drives.has(rowNames[i]));
  const groups = passive.map((i) => groupOf.get(rowNames[i]) ?? 0);
  const isWhole = passive.length + idle.size >= space.dimension;
  if (passive.length === 0 || (!isWhole && !groups.includes(ROW_GROUPS.loop))) return undefined;

  const everyRow = nominalRows(problem);
  const rows = passive.map((i) => everyRow[i]);
  const arm = longestArm(rows);
  const mobility = mobilityOf(
    rows,
    rows[0].map((_, j) => (isTurn(j) ? 1 / arm : 1)),
    groups,
  );
  if (!mobility) return undefined;

  const owners = (some: Numbers): string[] => [...new Set(some.map((i) => ownerOf(rowNames[passive[i]])))];
  const bodiesIn = (some: Numbers): number[] =>
    [...bodies.keys()].filter((k) => some.some((i) => largest(rows[i].slice(6 * k, 6 * k + 6)) > 0));
  const isStill = (k: number): boolean =>
    [0, 1, 2, 3, 4, 5].every((i) => mobility.fixed.has(6 * k + i) || idle.has(6 * k + i));
  // Near a singular pose rows nearly depend on each other too, but their bodies can move.
  const near = mobility.nearlyDependent.find((found) => bodiesIn(found.rows).every(isStill));
  const nearlyRedundant = near && {
    constraints: owners(near.rows),
    misfit: near.misfit,
    misalignment: misalignmentAmong(
      owners(near.rows).flatMap((name) => joints.get(name) ?? []),
      problem.nominal,
      PARALLEL,
    ),
  };
  const thwarted = problem.redundant.find(({ name }) => drives.has(name));
  const found = { nearlyRedundant, thwartedDrive: thwarted && ownerOf(thwarted.name) };
  if (isWhole) return { ...found, constraints: owners([...rows.keys()]) };
  // A part that is simply fixed, such as a stand, is meant to be.
  if (!near) return undefined;
  return {
    part: bodiesIn(near.rows).map((k) => bodies[k].name),
    constraints: owners(near.rows),
    ...found,
  };
}
