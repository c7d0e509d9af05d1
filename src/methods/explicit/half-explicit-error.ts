// The difference between a half-explicit step and its embedded one, as the constraints leave it.
import type { StageTime } from "../../dynamics/dynamics.js";
import type { MechanicalEvaluation } from "../../dynamics/mechanical/equations.js";
import type { Mechanics } from "../../dynamics/mechanical/mechanics.js";
import { derivativeAlong } from "../../symbolic/derivative.js";
import { symbol } from "../../symbolic/expr.js";
import { paired } from "../../symbolic/graph.js";
import { mapEntries, times } from "../../symbolic/linalg/sparse.js";
import type { Vector } from "../../symbolic/vector.js";
import { plus } from "../../symbolic/vector.js";

/**
 * The embedded velocity must obey the constraints at the embedded position. Tumiotto and Arnold solve for it
 * anew. Linearising about the end of the step is the same to O(h⁹) and reuses its factors. It also
 * removes the rounding noise of the stage multipliers, which would stall the controller in f32.
 */
export function tangential(
  dynamics: Mechanics,
  error: Vector,
  end: MechanicalEvaluation,
  stageTime: StageTime,
): Vector {
  const { state } = dynamics.problem;
  const direction = error.map(() => symbol("error"));
  const along = derivativeAlong(paired(state, dynamics.space.pointRate(state, direction)));
  const at = dynamics.at(end.state, stageTime, paired(direction, error));
  const normal = dynamics.cancel(end.factors, dynamics.velocityResiduals.map(along).map(at));
  return plus(error, dynamics.layout.tangent({ v: normal }));
}

/**
 * The same, once the embedded position has been projected too. At a distance d from a singular pose, an error
 * across the branch would show in the velocity as 1/d times itself, although projection removes it.
 */
export function alongBranch(
  dynamics: Mechanics,
  error: Vector,
  end: MechanicalEvaluation,
  stageTime: StageTime,
): Vector {
  const { layout, problem } = dynamics;
  const rows = mapEntries(
    problem.jacobian.slice(0, problem.holonomic.length),
    dynamics.at(end.state, stageTime),
  );
  const normal = dynamics.cancel(end.factors, times(rows, layout.splitTangent(error).q));
  return tangential(dynamics, plus(error, layout.tangent({ q: normal })), end, stageTime);
}
