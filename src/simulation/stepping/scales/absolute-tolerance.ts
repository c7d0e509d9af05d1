// The absolute tolerance in each direction of the state.

import type { Point, StageTime } from "../../../dynamics/dynamics.js";
import { roughPower } from "../../../kernel/elementary.js";
import type { Attempt, Step, StepControl } from "../../../methods/method.js";
import type { Expr } from "../../../symbolic/expr.js";
import { add, clamp, div, gt, min, mul, select, ZERO } from "../../../symbolic/expr.js";
import type { Vector } from "../../../symbolic/vector.js";
import { largest, zeros } from "../../../symbolic/vector.js";
import type { Context } from "../../context.js";
import type { Settings } from "../../simulation.js";

export interface AbsoluteTolerance {
  /** Gives a guess at the first step, and the share of the run that it should not go below. */
  begin(point: Point, rtol: Expr, order: number): { readonly guess: Expr; readonly leastShare: number };
  /** The tolerances for an attempt of length h. `stageTime` is its end, where a forcing has begun to show. */
  forStep(from: Point, stageTime: StageTime, h: Expr): Omit<StepControl, "rtol" | "retrying">;
  /** Calls `rejudge`, in a branch that is seldom taken, with the directions whose error is to be left out of the norm. */
  exempt?(step: Step, attempt: Attempt, rejudge: (exempt: Vector) => void): void;
  /** `valid` is false if the attempt had a fault, and so no estimate. */
  update?(step: Step, attempt: Attempt, accepted: Expr, valid: Expr): void;
}

/** Undefined for a direction that follows its own scale. */
export function givenTolerances(
  { kernelInputs, precision, dynamics }: Context,
  settings: Settings,
): (Expr | undefined)[] {
  const uniform = (value: (settings: Settings) => number | undefined): Expr =>
    kernelInputs.uniform((chosen) => Math.max(value(chosen) ?? 0, precision.tiny));
  const rest = settings.atol === undefined ? undefined : uniform(({ atol }) => atol);
  return zeros(dynamics.space.dimension).map((_, i) =>
    settings.atolByDirection?.has(i) ? uniform(({ atolByDirection }) => atolByDirection?.get(i)) : rest,
  );
}

export function constantTolerances(context: Context, settings: Settings): AbsoluteTolerance {
  const tolerances = givenTolerances(context, settings).map((value) => value ?? ZERO);
  return {
    forStep: () => ({ atol: tolerances }),
    // After Hairer, Nørsett and Wanner, II.4, without their second evaluation.
    begin({ state, rate }, rtol, order) {
      const magnitude = context.dynamics.space.magnitude(state);
      const scales = magnitude.map((entry, i) => add(tolerances[i], mul(rtol, entry)));
      const [extent, speed] = [magnitude, rate].map((values) =>
        clamp(largest(values.map((value, i) => div(value, scales[i]))), 1e-15, 1e30),
      );
      const guess = min(
        roughPower(div(0.01, speed), 1 / order),
        select(gt(extent, 1), div(extent, speed), 1e30),
      );
      return { guess, leastShare: 1e-9 };
    },
  };
}
