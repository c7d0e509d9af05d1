import { type Expr, isConstant } from "../../symbolic/expr.js";
import type { Integration } from "../integration.js";
import type { Settings, Simulation } from "../simulation.js";
import type { Members } from "./member-inputs.js";
import { evaluateFor } from "./member-inputs.js";
import type { ReplayJob } from "./ring.js";

/** What a thread needs to solve a batch. Undefined if the method runs inside the kernel. */
export function replayJob(
  { hostIntegrator, options, schedule, linear }: Simulation,
  { clock, kernelInputs, layout }: Omit<Integration, "source">,
  members: Members,
  settings: Settings,
): ReplayJob | undefined {
  if (!hostIntegrator || !linear) return undefined;
  const ticksUntil = (time: number): number => clock.ticksUntil(time, settings);
  const ticksOfEach = (time: Expr): Float64Array =>
    evaluateFor(kernelInputs.formula(time), members).map(ticksUntil);
  const { program, nominal, rankTolerance } = linear;
  const { start, breakpoints } = schedule;
  return {
    task: {
      program,
      nominal,
      rankTolerance,
      origin: start,
      span: linear.span,
      hostIntegrator,
      initial: options.initial,
      control: settings,
    },
    parameters: members.parameters,
    tick: clock.tickFor(settings),
    ends: ticksOfEach(schedule.end),
    sharedBreakpoints: breakpoints.filter(isConstant).map(({ value }) => ticksUntil(value)),
    ownBreakpoints: breakpoints.filter((time) => !isConstant(time)).map(ticksOfEach),
    stepsColumn: layout.diagnostics.steps as number,
  };
}
