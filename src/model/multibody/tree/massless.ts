// Finds a joint that can move without moving any mass.

import type { Expr } from "../../../symbolic/expr.js";
import { add, constant, div, mul, ZERO } from "../../../symbolic/expr.js";
import { evaluator } from "../../../symbolic/graph.js";
import { factorSaddle } from "../../../symbolic/linalg/saddle.js";
import type { Sparse } from "../../../symbolic/linalg/sparse.js";
import { mapEntries, plusGram } from "../../../symbolic/linalg/sparse.js";
import { dot, minus, sum } from "../../../symbolic/vector.js";
import type { Sample } from "../../kind.js";
import type { Link } from "./links.js";
import type { Branch } from "./spanning-tree.js";
import { ancestry } from "./spanning-tree.js";
import type { TreeModel } from "./tree-model.js";

/** An inertia this small beside what hangs on its joint is rounding. */
const ROUNDING = 1e-12;

/** For each freedom, the mass that hangs on it, or that mass's polar moment about it. */
function usualInertias(
  { links, kinematics, reduce }: TreeModel,
  tree: readonly Branch[],
  value: (x: Expr) => number,
): number[] {
  const below = new Map(tree.map((branch): [Branch, Branch[]] => [branch, []]));
  for (const branch of tree) for (const above of ancestry(branch)) below.get(above)?.push(branch);
  return links.flatMap((link) => {
    const shares = (below.get(link.branch) ?? []).map(({ body: { data, frame } }) => {
      const arm = minus(frame.pose.position.map(reduce), kinematics.of(link).origin);
      const polar = add(sum(data.inertia.map((row, i) => row[i])), mul(data.mass, dot(arm, arm)));
      return link.kind === "slide" ? data.mass : polar;
    });
    return link.v.map(() => value(sum(shares)));
  });
}

/** `rows` are constraints that may tie such a joint to others. */
export function masslessLink(
  model: TreeModel,
  tree: readonly Branch[],
  rows: Sparse,
  pose: Sample,
): Link | undefined {
  const value = evaluator(pose);
  const usual = usualInertias(model, tree, value);
  const least = Math.min(...usual.filter((inertia) => inertia > 0), 1);
  const roots = usual.map((inertia) => Math.sqrt(inertia > 0 ? inertia : least));
  const scaledRows = mapEntries(rows, (entry, _, j) => constant(value(entry) / roots[j]));
  const matrix = plusGram(
    mapEntries(model.mass, (entry, i, j) => constant(value(entry) / (roots[i] * roots[j]))),
    scaledRows,
    scaledRows.map((row) => div(1, dot([...row.values()], [...row.values()]))),
  );
  const { pivotOk } = factorSaddle({ mass: matrix, rows: [] }, { tolerance: ROUNDING, skipLost: true });
  const owners = model.links.flatMap((link) => link.v.map(() => link));
  // The outermost is the cause.
  return owners.findLast((_, i) => !((matrix[i].get(i) ?? ZERO).value > ROUNDING && pivotOk[i].value));
}
