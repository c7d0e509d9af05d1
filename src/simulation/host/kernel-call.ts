// All that a thread needs, beside a compiled kernel, to take members through it. It is plain data.

import type { Batch } from "../../backends/batch.js";
import type { Integration } from "../integration.js";
import type { Settings, Simulation, Target } from "../simulation.js";
import { recordTimesOf, rowsUntil } from "../stepping/ticks.js";
import type { Decoding } from "./decode.js";
import type { KernelArguments, Members } from "./member-inputs.js";
import { batchOf } from "./member-inputs.js";

export interface KernelCall {
  readonly arguments: KernelArguments;
  readonly decoding: Decoding;
  /** The most records of a member that has any. */
  readonly recordRows: number;
}

export function kernelCall(
  { outputs, schedule, recording, reportsFailures = false }: Simulation,
  { kernelInputs, layout, clock }: Omit<Integration, "source">,
  { precision }: Target,
  settings: Settings,
  solver: number,
): KernelCall {
  return {
    arguments: kernelInputs.argumentsFor(settings),
    decoding: {
      diagnostics: layout.diagnostics,
      outputs: layout.outputs,
      forms: outputs.map(({ form }) => form),
      derived: outputs.map((output) =>
        output.form === "derived"
          ? { uses: output.uses, value: output.value, domain: output.domain }
          : undefined,
      ),
      start: schedule.start,
      end: kernelInputs.formula(schedule.end),
      tick: clock.tickFor(settings),
      huge: precision.huge,
      reportsFailures,
      recording: recording && { ...recordTimesOf(recording), width: recording.values.length },
      solver,
    },
    recordRows: recording ? rowsUntil(recording, schedule.latestEnd, schedule.start) : 0,
  };
}

/** The most records of a member in a batch that begins with member `first`. */
export const recordRowsFrom = ({ decoding, recordRows }: KernelCall, first: number): number =>
  first < (decoding.recording?.members ?? 0) ? recordRows : 0;

export const batchFor = (call: KernelCall, members: Members): Batch =>
  batchOf(call.arguments, members, recordRowsFrom(call, members.indices[0]));
