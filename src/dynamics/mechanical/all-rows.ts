// Every constraint of a problem, with the redundant ones last.

import type { MechanicalProblem, RedundantRow } from "../../problem/mechanical.js";
import { tangentJacobian } from "../../problem/tangent-jacobian.js";
import {
  constant,
  div,
  type Expr,
  gt,
  isZero,
  min,
  mul,
  ONE,
  select,
  sqrt,
  square,
  ZERO,
} from "../../symbolic/expr.js";
import { evaluator, substitution } from "../../symbolic/graph.js";
import { mapEntries, type Sparse, times } from "../../symbolic/linalg/sparse.js";
import { plus, sum, type Vector, zeros } from "../../symbolic/vector.js";

/** Allows for poses and members in which the constraints bend more than in the nominal one. */
const BLUR_MARGIN = 10;
const LARGEST_BLUR = 0.05;

export interface AllRows {
  /** g, with zeros for velocity constraints. */
  readonly positions: Vector;
  /** B v + β */
  readonly velocities: Vector;
  readonly jacobian: Sparse;
  readonly curvature: Vector;
}

/** A row with slack holds only roughly, and would lock the mechanism if it counted. */
const withoutSlack = (row: RedundantRow): RedundantRow =>
  !isZero(row.slack) ? { ...row, position: ZERO, velocity: ZERO, jacobian: new Map(), curvature: ZERO } : row;

export function allRows(problem: MechanicalProblem): AllRows {
  const { holonomic, jacobian, bias, curvature, state, layout } = problem;
  const redundant = problem.redundant.map(withoutSlack);
  return {
    positions: [
      ...holonomic,
      ...zeros(jacobian.length - holonomic.length),
      ...redundant.map((row) => row.position ?? ZERO),
    ],
    velocities: [
      ...plus(times(jacobian, layout.split(state).v), bias),
      ...redundant.map((row) => row.velocity),
    ],
    jacobian: [...jacobian, ...redundant.map((row) => row.jacobian)],
    curvature: [...curvature, ...redundant.map((row) => row.curvature)],
  };
}

/** (B M⁻¹ Bᵀ)ᵢᵢ, with M taken as its diagonal. */
export const mobilities = (jacobian: Sparse, metric: Sparse): Vector =>
  jacobian.map((row) => sum([...row].map(([k, entry]) => div(square(entry), metric[k].get(k) ?? ONE))));

export const reciprocal = (x: Expr): Expr => select(gt(x, 0), div(1, select(gt(x, 0), x, 1)), 0);

/**
 * A redundant row depends on the others only on the constraints, and stages lie beside them. There it
 * shows as a singular value of about (distance × bend), which would lock the mechanism if it counted.
 * This is a bound on such a value, for rows scaled to length 1.
 */
export function blur(problem: MechanicalProblem, { positions, jacobian }: AllRows, metric: Sparse): Expr {
  if (problem.redundant.length === 0) return ZERO;
  const { space, layout, state, nominal } = problem;
  const value = evaluator(nominal);
  const frozen = substitution(nominal.map(([name, x]) => [name, constant(x)]));
  const masses = mapEntries(metric, frozen);
  const weights = mobilities(mapEntries(jacobian, frozen), masses).map(reciprocal);

  let bendSquared = 0;
  for (const [i, row] of jacobian.entries()) {
    const slopes = mobilities(tangentJacobian([...row.values()], space, layout.split(state).q), masses);
    for (const [j, k] of [...row.keys()].entries())
      bendSquared += (weights[i].value * value(slopes[j])) / (masses[k].get(k) ?? ONE).value;
  }
  if (!Number.isFinite(bendSquared)) return ZERO;
  const distance = sqrt(sum(positions.map((g, i) => mul(weights[i], square(g)))));
  return min(mul(BLUR_MARGIN * Math.sqrt(bendSquared), distance), LARGEST_BLUR);
}
