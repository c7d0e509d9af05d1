// Tells the branch that a motion is on from the other, while the rows that would do so are passed over.
//
// The constraints at the pose q + Δ, with Δ a short way back along the branch, are regular and nearly describe the
// same branch. They check every step. If the motion lingers, as one that comes to rest does, the held force goes
// stale, and they correct the steps too.

import { faultUnless, firstFault } from "../../../kernel/status.js";
import type { Expr } from "../../../symbolic/expr.js";
import { and, asReal, eq, gt, le, mul, not, or, select } from "../../../symbolic/expr.js";
import type { Vector } from "../../../symbolic/vector.js";
import { choose, minus, plus } from "../../../symbolic/vector.js";
import type { StageTime } from "../../dynamics.js";
import type { PassingMechanics } from "./passing-mechanics.js";

/** The length of Δ, in widths of the stretch. */
export const GUIDE_REACH = 2.4;
const UNTRIED = -1;
/** It is trusted if it would turn the first velocity by less than this. Fast motions besides the loop's can spoil it. */
const MOST_DISAGREEMENT = 0.15;
/** In widths of the stretch: how far a corrected step may drift, and how far off the motion has left its branch. */
const [MOST_DRIFT, OFF_BRANCH] = [0.1, 0.6];

/** Sets Δ, at a state that is on the branch. */
export function setGuide(
  mechanics: PassingMechanics,
  state: Vector,
  offset: Vector,
  stageTime: StageTime,
): void {
  const { guide } = mechanics.passage;
  const at = mechanics.at(mechanics.space.retract(state, mechanics.layout.tangent({ q: offset })), stageTime);
  guide.offset.set(offset);
  guide.residuals.set(mechanics.problem.holonomic.map(at));
  guide.trust.set(UNTRIED);
}

/** The changes of the positions and the velocities that lead back onto the branch. */
function towardBranch(
  mechanics: PassingMechanics,
  state: Vector,
  stageTime: StageTime,
): Record<"q" | "v", Vector> {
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

interface StepEnd {
  readonly unprojected: Vector;
  readonly correction: Vector;
  readonly fault: Expr;
}

/** Checks the end of a step of length h, and adds to its correction if the motion lingers. */
export function guided<End extends StepEnd>(
  mechanics: PassingMechanics,
  end: End,
  h: Expr,
  stageTime: StageTime,
): End {
  const { kernel, layout, space, passage } = mechanics;
  const { geometry, guide } = passage;
  const [correction, fault] = [kernel.vector(end.correction), kernel.variable(end.fault)];
  kernel.when(gt(passage.active.value, 0), () => {
    const state = space.retract(end.unprojected, end.correction);
    const change = towardBranch(mechanics, state, stageTime);
    const [off, turn] = [change.q, change.v].map((tangent) => geometry.length(tangent));
    const agrees = le(turn, mul(MOST_DISAGREEMENT, geometry.length(mechanics.velocities(state))));
    const stretch = mul(geometry.radius, passage.width.value);
    const trust = guide.trust.value;
    guide.trust.set(
      select(
        and(eq(trust, UNTRIED), le(end.fault, 0)),
        asReal(and(agrees, le(mul(h, turn), mul(MOST_DISAGREEMENT, stretch)))),
        trust,
      ),
    );

    const used = gt(guide.used.value, 0);
    const isOn = or(
      le(trust, 0),
      le(off, mul(OFF_BRANCH / GUIDE_REACH, geometry.length(guide.offset.value))),
    );
    const isShort = or(not(used), le(mul(h, turn), mul(MOST_DRIFT, stretch)));
    correction.set(choose(used, plus(end.correction, layout.tangent(change)), end.correction));
    fault.set(firstFault(end.fault, faultUnless(and(isOn, isShort), "singular")));
  });
  return { ...end, correction: correction.value, fault: fault.value };
}
