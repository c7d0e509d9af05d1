// Keeps a motion on its branch while it lingers at a singular pose, as one that comes to rest there does.
//
// A held force goes stale in that time. But the constraints at the pose q + Δ, with Δ a short way back along the
// branch, are regular and nearly describe the same branch. What their lost rows ask for is applied after each step.

import { asReal, le, mul, square } from "../../../symbolic/expr.js";
import type { Vector } from "../../../symbolic/vector.js";
import { minus } from "../../../symbolic/vector.js";
import type { StageTime } from "../../dynamics.js";
import type { PassingMechanics } from "./passing-mechanics.js";

/** The length of Δ, in widths of the stretch. */
export const GUIDE_REACH = 2.4;

/** Sets Δ, at a state that is on the branch. */
export function setGuide(
  mechanics: PassingMechanics,
  state: Vector,
  offset: Vector,
  stageTime: StageTime,
): void {
  const { guide, geometry, width } = mechanics.passage;
  const at = mechanics.at(mechanics.space.retract(state, mechanics.layout.tangent({ q: offset })), stageTime);
  guide.offset.set(offset);
  guide.residuals.set(mechanics.problem.holonomic.map(at));
  // Other freedoms that move much faster make Δ long, and it then leaves the branch.
  guide.usable.set(
    asReal(le(square(geometry.length(offset)), mul(mul(16, width.value), square(geometry.radius)))),
  );
}

/** The changes of the positions and the velocities that lead back onto the branch. */
export function towardBranch(
  mechanics: PassingMechanics,
  state: Vector,
  stageTime: StageTime,
): { readonly q: Vector; readonly v: Vector } {
  const { layout, space, problem, passage } = mechanics;
  const { guide, passed } = passage;
  const at = mechanics.at(space.retract(state, layout.tangent({ q: guide.offset.value })), stageTime);
  const [all, others] = [mechanics.strictPivoting, mechanics.passingOver((i) => passed[i])].map((pivoting) =>
    mechanics.factor(at, pivoting),
  );
  const change = (residuals: Vector): Vector =>
    minus(mechanics.cancel(all, residuals), mechanics.cancel(others, residuals));
  return {
    q: change(minus(problem.holonomic.map(at), guide.residuals.value)),
    v: change(mechanics.velocityResiduals.map(at)),
  };
}
