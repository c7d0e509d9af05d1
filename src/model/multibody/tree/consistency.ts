// Tells whether the start that a model gives is already on its joints, for every member, and which rows can never be broken.

import { largest } from "../../../linalg/dense.js";
import { roundingScale } from "../../../symbolic/derivative.js";
import { constant, ZERO } from "../../../symbolic/expr.js";
import { evaluator, paired } from "../../../symbolic/graph.js";
import type { Vector } from "../../../symbolic/vector.js";
import type { Description, JointRow } from "../description.js";
import type { TreeModel } from "./tree-model.js";

/** A miss by this share of its scale is rounding. */
const ROUNDING = 1e-12;

/** A row of a joint is a length or an angle. The scale of any other is that of its terms alone. */
const unitOf = ({ force, moment }: Partial<JointRow>, extent: number): number =>
  force ? extent : moment ? 1 : 0;

export function startsConsistently(
  { tree, mechanism }: Description,
  model: TreeModel,
  rows: readonly Partial<JointRow>[],
): boolean {
  const { probes, motion, reduce, fromAbsolute } = model;
  const absolute = [...mechanism.motion.q, ...mechanism.motion.v];
  const scale = roundingScale();
  return probes.samples.every((sample) => {
    const known = [...sample, [motion.time, 0] as const];
    const given = evaluator([...known, ...paired(absolute, mechanism.start.map(evaluator(sample)))]);
    const reached = evaluator([...known, ...paired([...motion.q, ...motion.v], fromAbsolute.map(given))]);
    const agree = (values: Vector, size: number): boolean =>
      values.every((value) => Math.abs(reached(reduce(value)) - given(value)) <= ROUNDING * size);
    const [spins, speeds] = (["spin", "speed"] as const).map((key) =>
      tree.flatMap(({ body }) => body.frame[key]),
    );
    const [fastestSpin, fastest] = [spins, speeds].map((values) => largest(values.map(given)));
    const extent = Math.max(
      probes.extent,
      largest(tree.flatMap(({ body }) => body.frame.pose.position.map(given))),
    );
    return (
      tree.every(
        ({ body: { frame } }) => agree(frame.rotation.flat(), 1) && agree(frame.pose.position, extent),
      ) &&
      agree(spins, fastestSpin) &&
      agree(speeds, fastest + fastestSpin * extent) &&
      rows.every((row) => {
        const residual = reduce(row.residual ?? ZERO);
        return Math.abs(reached(residual)) <= ROUNDING * (reached(scale(residual)) + unitOf(row, extent));
      })
    );
  });
}

/** Gives a test of whether a row holds in any pose of the tree, as those across the plane of a planar loop do. */
export function identityTest(
  { probes, motion, reduce }: TreeModel,
  start: Vector,
): (row: JointRow) => boolean {
  const { space, q, v, time } = motion;
  const [away, moving] = [1, 2].map((k) => v.map((_, i) => constant(0.7 * Math.sin(k * (i + 1)))));
  const somewhere = [...space.retract(start.slice(0, q.length), away), ...moving];
  const values = probes.samples.map((sample) =>
    evaluator([...sample, [time, Math.SQRT1_2], ...paired([...q, ...v], somewhere.map(evaluator(sample)))]),
  );
  return (row) =>
    values.every((value) => Math.abs(value(reduce(row.residual))) <= ROUNDING * unitOf(row, probes.extent));
}
