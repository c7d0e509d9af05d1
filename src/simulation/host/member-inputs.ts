// The numbers that a kernel is given for each member. They are described as plain data, so that any thread can compute them.
import type { Batch } from "../../backends/batch.js";
import { constantValue, evaluateRows, type Formula } from "../../symbolic/formula.js";
import { instantPart, type RecordTimes, rowsUntil, type Ticks } from "../stepping/ticks.js";
import { constantColumn } from "./constant-column.js";

/** Members of a study that run together. */
export interface Members {
  readonly count: number;
  /** The index of each in the design. */
  readonly indices: Float64Array;
  /** A column for each varied parameter. */
  readonly parameters: readonly Float64Array[];
}

/** An input that follows the varied parameters. Formulas are of those. */
export type DerivedInput =
  | { readonly kind: "instant"; readonly time: Formula; readonly part: number; readonly ticks: Ticks }
  | {
      readonly kind: "records";
      readonly end: Formula;
      readonly start: number;
      readonly recording: RecordTimes;
    }
  /** The member's lane among `lanes`, times `stride`. */
  | { readonly kind: "lane"; readonly lanes: number; readonly stride: number };

/** All that a kernel is given, but for the parameters. */
export interface KernelArguments extends Pick<Batch, "uniforms" | "table"> {
  readonly derived: readonly DerivedInput[];
}

/** The result may be shared, and is not to be written to. */
export function evaluateFor(formula: Formula, { parameters, count }: Members): Float64Array {
  const value = constantValue(formula);
  return value === undefined ? evaluateRows(formula, parameters, count) : constantColumn(value, count);
}

function derivedColumn(input: DerivedInput, members: Members): Float64Array {
  switch (input.kind) {
    case "instant":
      return evaluateFor(input.time, members).map((time) => instantPart(time, input.part, input.ticks));
    case "records":
      if (members.indices.every((member) => member >= input.recording.members))
        return constantColumn(0, members.count);
      return evaluateFor(input.end, members).map((end, i) =>
        members.indices[i] < input.recording.members ? rowsUntil(input.recording, end, input.start) : 0,
      );
    case "lane":
      return Float64Array.from({ length: members.count }, (_, i) => (i % input.lanes) * input.stride);
  }
}

export const batchOf = (
  { derived, uniforms, table }: KernelArguments,
  members: Members,
  recordRows: number,
): Batch => ({
  count: members.count,
  inputs: [...members.parameters, ...derived.map((input) => derivedColumn(input, members))],
  uniforms,
  table,
  recordRows,
});
