// How a solver outside the kernel hands over its steps. Each lane has a ring of slots in the shared table,
// which is refilled between calls, so that memory does not grow with the number of steps.
import type { LinearTask } from "../../linear-dae/solve.js";

export const [LANES, SLOTS] = [8, 8];

/**
 * A slot begins with these, and the polynomial's rows follow. Counts are totals so far, and `end` is in ticks.
 * `endsSegment` is 1 if the step ends on a switch that the host has found; `latest` is the time just before it.
 */
export const FIELDS = [
  "fault",
  "diagnosticFlags",
  "end",
  "h",
  "rejected",
  "evaluations",
  "drift",
  "shift",
  "endsSegment",
  "latest",
] as const;
export type Field = (typeof FIELDS)[number];

export const slotWidth = (states: number, degree: number): number => FIELDS.length + states * (degree + 1);

/** Travels with a batch. */
export interface ReplayJob {
  readonly task: LinearTask;
  /** A column for each varied parameter. */
  readonly parameters: readonly Float64Array[];
  readonly tick: number;
  /** In ticks: each member's end, the breakpoints that all share, and a column for each of the others. */
  readonly ends: Float64Array;
  readonly sharedBreakpoints: readonly number[];
  readonly ownBreakpoints: readonly Float64Array[];
  /** Among the kernel's results. The count of steps is also the number of the next piece. */
  readonly stepsColumn: number;
}
