// The problem in joint coordinates. Only the joints that close loops, drives and the model's own equations remain as constraints.

import type { MechanicalProblem } from "../../../problem/mechanical.js";
import { add, neg, ZERO } from "../../../symbolic/expr.js";
import type { Substitution } from "../../../symbolic/graph.js";
import { dependence, evaluator, paired, substitution } from "../../../symbolic/graph.js";
import { jacobianOf } from "../../../symbolic/jacobian.js";
import { times, transposed } from "../../../symbolic/linalg/sparse.js";
import type { Vector } from "../../../symbolic/vector.js";
import { minus, plus } from "../../../symbolic/vector.js";
import type { Sample } from "../../kind.js";
import { mechanicalProblem } from "../../mechanical/constrained.js";
import type { Redundancy } from "../../mechanical/redundancy.js";
import type { Body } from "../body.js";
import type { Description, JointRow } from "../description.js";
import { identityTest, startsConsistently } from "./consistency.js";
import { treeMultipliers, treeRows } from "./reactions.js";
import type { TreeModel } from "./tree-model.js";

export interface JointForm {
  readonly problem: MechanicalProblem;
  /** Gives any expression of the model in joint coordinates. */
  readonly rewrite: Substitution;
}

/** The rows that the tree does not stand for. */
export function remainingRows({
  tree,
  mechanism,
}: Description): Record<"holonomic" | "nonholonomic", JointRow[]> {
  const needless = new Set(treeRows(tree).map(({ multiplier }) => multiplier));
  return {
    holonomic: mechanism.holonomic.filter(({ multiplier }) => !needless.has(multiplier)),
    nonholonomic: [...mechanism.nonholonomic],
  };
}

/** Both forms leave out the same rows, so that they share out a load alike. */
function sameRedundancy(
  absolute: MechanicalProblem,
  rows: readonly JointRow[],
  model: TreeModel,
  samples: readonly Sample[],
): Redundancy {
  const { motion, fromAbsolute } = model;
  const value = evaluator(absolute.nominal);
  const { z } = absolute.layout.split(absolute.state);
  return {
    nominal: [
      ...samples[0],
      [motion.time, 0],
      ...paired([...motion.q, ...motion.v, ...z], [...fromAbsolute, ...z].map(value)),
    ],
    independent: new Set(
      rows.flatMap(({ multiplier }, i) => (absolute.multipliers.includes(multiplier) ? i : [])),
    ),
    play: {
      angle: absolute.play,
      slacks: rows.map(
        (row) => absolute.redundant.find(({ multiplier }) => multiplier === row.multiplier)?.slack ?? ZERO,
      ),
    },
    dependencies: absolute.selfStresses.map((stress) => {
      const weights = new Map(stress);
      return rows.map(({ multiplier }) => weights.get(multiplier) ?? 0);
    }),
  };
}

/** M v' − f + Bᵀλ for each body, with all but the tree's joints. */
function unbalancedLoads(
  { mechanism }: Description,
  { links }: TreeModel,
  rows: ReturnType<typeof remainingRows>,
): (body: Body) => Vector {
  const { motion, mass, force, accelerations, restraints = [] } = mechanism;
  const own = new Set(links.map(({ coordinate }) => coordinate?.value));
  const closing = restraints.filter(({ position }) => !own.has(position));
  const rates = [
    ...rows.holonomic.map(({ residual }) => motion.rateOf(residual)),
    ...rows.nonholonomic.map(({ residual }) => residual),
    ...closing.map(({ rate }) => rate),
  ];
  const efforts = [
    ...[...rows.holonomic, ...rows.nonholonomic].map(({ multiplier }) => multiplier),
    ...closing.map(({ frictionEffort, limitEffort }) => neg(add(frictionEffort, limitEffort))),
  ];
  const reaction = times(transposed(jacobianOf(rates, motion.v), force.length), efforts);
  const all = new Map(paired(motion.v, plus(minus(times(mass, accelerations), force), reaction)));
  return (body) => body.v.map((velocity) => all.get(velocity) ?? ZERO);
}

/** `absolute` gives the problem in the bodies' own coordinates. A tree that starts as it is drawn has no need of it. */
export function jointForm(
  description: Description,
  model: TreeModel,
  absolute: () => MechanicalProblem,
  samples: readonly Sample[],
): JointForm {
  const { mechanism } = description;
  const { motion, reduce, fromAbsolute } = model;
  const { extra, startRows = { positions: [], velocities: [] }, restraints = [] } = mechanism;
  const start = fromAbsolute.map(
    substitution(paired([...mechanism.motion.q, ...mechanism.motion.v], mechanism.start)),
  );
  const remaining = remainingRows(description);
  const rows = [...remaining.holonomic, ...remaining.nonholonomic];
  const redundancy = rows.length > 0 ? sameRedundancy(absolute(), rows, model, samples) : undefined;
  const alwaysHolds = identityTest(model, start);
  const reduced = (row: JointRow): JointRow => ({
    ...row,
    residual:
      !redundancy?.independent.has(rows.indexOf(row)) && alwaysHolds(row) ? ZERO : reduce(row.residual),
  });
  const problem = mechanicalProblem(
    {
      place: mechanism.place,
      motion,
      start,
      mass: model.mass,
      force: model.force,
      holonomic: remaining.holonomic.map(reduced),
      nonholonomic: remaining.nonholonomic.map(reduced),
      held: new Set(),
      startsInEquilibrium: mechanism.startsInEquilibrium,
      accelerations: model.accelerations,
      extra: { ...extra, rates: extra.rates.map(reduce) },
      restraints: restraints.map((own) => ({
        ...own,
        position: reduce(own.position),
        rate: reduce(own.rate),
        friction: reduce(own.friction),
      })),
      startRows: {
        positions: [],
        velocities: startRows.velocities.map((row) => ({ ...row, residual: reduce(row.residual) })),
      },
      redundancy,
    },
    samples,
  );

  // Assembly finds the nearest pose in the bodies' own coordinates, so it is done in those wherever it has to move anything.
  const asDrawn =
    (mechanism.held.size === 0 || (rows.length === 0 && !mechanism.startsInEquilibrium)) &&
    startsConsistently(description, model, [...remaining.holonomic, ...startRows.positions]);
  // Most studies ask for no reaction.
  const hasReaction = dependence(treeRows(description.tree).map(({ multiplier }) => multiplier));
  let withReactions: Substitution | undefined;
  return {
    problem: {
      ...problem,
      forceSizes: model.forceSizes,
      heldRates: [...mechanism.held].map((j) => reduce(mechanism.motion.v[j])),
      assembledAs: asDrawn ? undefined : { problem: absolute(), state: [...fromAbsolute, ...extra.state] },
    },
    rewrite(expression) {
      if (!hasReaction(expression)) return reduce(expression);
      withReactions ??= substitution(
        treeMultipliers(description.tree, unbalancedLoads(description, model, remaining)),
      );
      return reduce(withReactions(expression));
    },
  };
}
