// Tells the mechanisms that have no singular pose, such as chains, so that they get no code for one.
import { filled, largest, scattered } from "../../../linalg/dense.js";
import type { MechanicalProblem } from "../../../problem/mechanical.js";
import { reaches } from "../../../problem/reach.js";
import type { Expr } from "../../../symbolic/expr.js";
import { constant, mul, square, ZERO } from "../../../symbolic/expr.js";
import { dependsOn, paired, substitution } from "../../../symbolic/graph.js";
import { entriesOf } from "../../../symbolic/linalg/sparse.js";
import { sum } from "../../../symbolic/vector.js";
import { fixedRows, nominalValues } from "./geometry.js";

/** Beyond this many rows, the code for singular poses would take too long to compile. */
const MOST_ROWS = 120;
const [POSES, ROUNDING] = [6, 1e-9];

/** Whether s = a g + b at every pose, with b > 0. Then s cannot vanish where g does. */
function isPositiveAtZero(s: readonly number[], g: readonly number[]): boolean {
  const slope = g[1] === g[0] ? 0 : (s[1] - s[0]) / (g[1] - g[0]);
  const intercept = s[0] - slope * g[0];
  const noise = ROUNDING * largest(s);
  return intercept > noise && s.every((value, k) => Math.abs(value - slope * g[k] - intercept) <= noise);
}

/**
 * Rows are taken away one by one, as from the tip of a chain. Each must have coordinates that no row left has,
 * and a gradient in them that keeps its length on the constraint, as a rod's does.
 */
function isChain(problem: MechanicalProblem): boolean {
  const { space, layout, state, time, holonomic } = problem;
  const rows = fixedRows(problem);
  const { q } = layout.split(state);
  const nominal = nominalValues(problem);
  const reach = reaches(space, rows, q, q);
  const poses = filled(POSES, (k) => k).map((k) => {
    const offset = scattered(reach.length, k).map((share, j) => mul(share * (k + 1), reach[j]));
    const at = substitution([...paired(q, space.retract(q, offset)), [time, constant(0.37 * 10 ** (k - 3))]]);
    return (expression: Expr): number => nominal(at(expression));
  });

  const left = new Set(rows.keys());
  const isTip = (i: number): boolean => {
    const own = [...rows[i]].filter(([j]) => ![...left].some((k) => k !== i && rows[k].has(j)));
    const length = sum(own.map(([, entry]) => square(entry)));
    const [s, g] = [length, holonomic[i] ?? ZERO].map((value) => poses.map((at) => at(value)));
    return isPositiveAtZero(s, g);
  };
  for (let size = rows.length + 1; left.size < size; ) {
    size = left.size;
    for (const i of [...left].reverse()) if (isTip(i)) left.delete(i);
  }
  return left.size === 0;
}

export function mayTurnSingular(problem: MechanicalProblem): boolean {
  const rows = fixedRows(problem);
  const { state, time, isTree } = problem;
  return (
    !isTree && rows.length <= MOST_ROWS && dependsOn(entriesOf(rows), [...state, time]) && !isChain(problem)
  );
}
