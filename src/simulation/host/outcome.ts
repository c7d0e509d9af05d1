// What happened to members, as columns of f64 in which NaN stands for "no value".

import { codeOf } from "../../kernel/status.js";
import { constantColumn } from "./constant-column.js";

/** The recorded rows of some members, member by member. */
export interface Records {
  /** Member i has the rows from starts[i] up to starts[i + 1]. */
  readonly starts: Float64Array;
  readonly times: Float64Array;
  readonly values: readonly Float64Array[];
}

/** What happened to some members. Every array has an entry for each. */
export interface Outcome {
  readonly status: Int8Array;
  /** A position in the dictionary of the `solver` column. */
  readonly solver: Int8Array;
  readonly reached: Float64Array;
  readonly steps: Float64Array;
  readonly rejected: Float64Array;
  /** Counted only in convergence studies. */
  readonly evaluations: Float64Array;
  readonly drift: Float64Array;
  readonly shift: Float64Array;
  /** The row that assembly could not meet. */
  readonly unmetRow: Float64Array;
  /** The bits of a linear DAE's diagnostics. */
  readonly diagnosticFlags: Float64Array;
  /** Not zero if an output changed too wildly to be followed. */
  readonly unresolved: Float64Array;
  /** 1 if it was solved only with `relaxedShare`. */
  readonly relaxed: Float64Array;
  /** For a member that chatters: the index of the switch, or after the switches that of the event. */
  readonly latestSwitch: Float64Array;
  /** The flags of the tables that were read beyond their ends. */
  readonly outsideTables: Float64Array;
  readonly outputs: readonly Float64Array[];
  /** For each output, 1 for the successful members for which it was not a number, if there are any. */
  readonly undefinedOutputs: readonly (Uint8Array | undefined)[];
  readonly records: Records | undefined;
  /** If the fallback ran: each time that some of the members were solved, in order. */
  readonly attempts?: readonly { readonly indices: Float64Array; readonly outcome: Outcome }[];
}

/** For members that need no solving, since all their outputs are known. */
export function exactOutcome(reached: Float64Array, solver: number): Outcome {
  const count = reached.length;
  const zero = constantColumn(0, count);
  return {
    status: new Int8Array(count).fill(codeOf("ok")),
    solver: new Int8Array(count).fill(solver),
    reached,
    ...{
      steps: zero,
      rejected: zero,
      evaluations: zero,
      drift: zero,
      shift: zero,
      unmetRow: zero,
      diagnosticFlags: zero,
      unresolved: zero,
      relaxed: zero,
      latestSwitch: zero,
      outsideTables: zero,
    },
    outputs: [],
    undefinedOutputs: [],
    records: undefined,
  };
}
