// Ways of keeping an explicit Runge-Kutta method on the constraints.
import type { Dynamics, Evaluation, Moment } from "../../dynamics/dynamics.js";
import { FirstOrder } from "../../dynamics/first-order.js";
import type { Mechanics } from "../../dynamics/mechanics.js";
import { firstFault } from "../../dynamics/status.js";
import { plus, type Vector, zeros } from "../../symbolic/vector.js";
import type { StepperContext } from "../method.js";

/** The end of a step, once it has been corrected. */
export interface Settled extends Evaluation {
  readonly correction: Vector;
}

export interface Stabilizer {
  readonly projects: boolean;
  settle(state: Vector, moment: Moment): Settled;
}

function none({ dynamics }: StepperContext): Stabilizer {
  return {
    projects: false,
    settle: (state, moment) => ({
      ...dynamics.evaluate(state, moment),
      correction: zeros(dynamics.space.dimension),
    }),
  };
}

/** Positions by Newton's method to rounding level, then velocities, both in the mass metric. */
export function settleByProjection(dynamics: Dynamics, state: Vector, moment: Moment): Settled {
  const moved = dynamics.project(state, moment);
  const end = dynamics.consistent(moved.state, moment);
  return { ...end, correction: moved.correction, fault: firstFault(moved.fault, end.fault) };
}

function projection({ dynamics }: StepperContext): Stabilizer {
  return { projects: true, settle: (state, moment) => settleByProjection(dynamics, state, moment) };
}

/**
 * Post-stabilization (H. S. Chin, PhD thesis, University of British Columbia, algorithms 3.1 and 3.3).
 * Mechanisms get two passes with one factorisation: moving q changes B v, and the second mends that.
 */
function post({ dynamics }: StepperContext): Stabilizer {
  const corrected = (state: Vector, moment: Moment) => {
    if (dynamics instanceof FirstOrder) return dynamics.correct(state, moment);
    const mechanics = dynamics as Mechanics;
    const factors = mechanics.factor(mechanics.at(state, moment));
    let [point, correction] = [state, zeros(dynamics.space.dimension)];
    for (let pass = 0; pass < 2; pass++) {
      const at = mechanics.at(point, moment);
      const levels = [mechanics.problem.holonomic, mechanics.velocityResiduals];
      const change = levels.flatMap((residuals) => mechanics.cancel(factors, residuals.map(at)));
      [point, correction] = [dynamics.space.move(point, change), plus(correction, change)];
    }
    return { state: point, correction, fault: mechanics.faultOf(factors) };
  };
  return {
    projects: true,
    settle(state, moment) {
      const moved = corrected(state, moment);
      const end = dynamics.evaluate(moved.state, moment);
      return { ...end, correction: moved.correction, fault: firstFault(moved.fault, end.fault) };
    },
  };
}

export const STABILIZATIONS: Readonly<Record<string, (context: StepperContext) => Stabilizer>> = {
  post,
  projection,
  none,
};
