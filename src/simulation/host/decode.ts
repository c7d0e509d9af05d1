// Turns a kernel's raw results into an outcome.

import type { BatchResult } from "../../backends/batch.js";
import { codeOf, isSuccess } from "../../kernel/status.js";
import type { Formula } from "../../symbolic/formula.js";
import type { Output } from "../simulation.js";
import type { RecordTimes } from "../stepping/ticks.js";
import { rowsUntil } from "../stepping/ticks.js";
import { constantColumn } from "./constant-column.js";
import type { Derivation } from "./derived-outputs.js";
import { derive } from "./derived-outputs.js";
import type { Column, Layout } from "./layout.js";
import type { Members } from "./member-inputs.js";
import { evaluateFor } from "./member-inputs.js";
import type { Outcome, Records } from "./outcome.js";
import { copyOfColumn, spareColumn } from "./spare-columns.js";
import { forEachStretch, isUniform } from "./stretches.js";

/** Plain data, so that any thread can decode. */
export interface Decoding extends Pick<Layout, "diagnostics" | "outputs"> {
  readonly forms: readonly Output["form"][];
  readonly derived: readonly (Derivation | undefined)[];
  readonly start: number;
  readonly end: Formula;
  readonly tick: number;
  /** A number this large stands for no value. */
  readonly huge: number;
  readonly reportsFailures: boolean;
  readonly recording: (RecordTimes & { readonly width: number }) | undefined;
  /** A position in the dictionary of the `solver` column. */
  readonly solver: number;
}

/** The outcome shares no memory with `raw`. */
export function decode(raw: BatchResult, members: Members, decoding: Decoding): Outcome {
  const { count } = members;
  const { diagnostics, outputs, start, tick, huge, solver } = decoding;
  const column = (index: Column): Float64Array =>
    index === undefined
      ? constantColumn(0, count)
      : copyOfColumn(raw.results.subarray(index * raw.stride, index * raw.stride + count));
  const own = (index: Column): Float64Array =>
    index === undefined ? spareColumn(count).fill(0) : column(index);
  const first = (diagnostics.status as number) * raw.stride;
  const status = new Int8Array(raw.results.subarray(first, first + count));
  const ends = evaluateFor(decoding.end, members);

  const [reached, fractions] = [own(diagnostics.ticks), column(diagnostics.fraction)];
  toTimes(reached, fractions, status, ends, start, tick);
  const [drift, shift] = [diagnostics.drift, diagnostics.shift].map((index) =>
    index === undefined ? column(index) : ifAssembled(column(index), status, huge),
  );

  const values = outputs.map(([index]) => own(index));
  const reported = decoding.reportsFailures ? status.map(() => OK) : status;
  const undefinedOutputs = values.map((found) => clearAbsent(found, reported, huge));
  for (const [k, form] of decoding.forms.entries()) {
    if (form !== "time_when") continue;
    const [ticks, parts] = [values[k], column(outputs[k][1])];
    for (let i = 0; i < count; i++) ticks[i] = Math.min(start + (ticks[i] + parts[i]) * tick, reached[i]);
  }

  for (const [k, derivation] of decoding.derived.entries()) {
    if (!derivation) continue;
    const finals = outputs[k].map(own);
    for (const found of finals) clearAbsent(found, reported, huge);
    [values[k], undefinedOutputs[k]] = derive(derivation, members, values, finals, reported);
  }

  const [steps, rejected, unmetRow, unresolved] = [
    diagnostics.steps,
    diagnostics.rejected,
    diagnostics.unmetRow,
    diagnostics.unresolved,
  ].map(column);
  const records = decodeRecords(raw, column(diagnostics.rows), ends, decoding);
  return {
    status,
    reached,
    steps,
    rejected,
    drift,
    shift,
    unmetRow,
    diagnosticFlags: column(diagnostics.diagnosticFlags),
    latestSwitch: column(diagnostics.latestSwitch),
    outsideTables: column(diagnostics.outsideTables),
    unresolved,
    relaxed: constantColumn(0, members.count),
    outputs: values,
    undefinedOutputs,
    solver: new Int8Array(count).fill(solver),
    evaluations: column(diagnostics.evaluations),
    records,
  };
}

const [OK, NOT_ASSEMBLED] = [codeOf("ok"), codeOf("not_assembled")];

/** In place, from ticks. A member that reached its end has that very time. */
function toTimes(
  ticks: Float64Array,
  fractions: Float64Array,
  status: Int8Array,
  ends: Float64Array,
  start: number,
  tick: number,
): void {
  forEachStretch(status, (code, from, to) => {
    if (code <= 0) throw new Error("The device returned a member that had not finished.");
    if (code === OK) ticks.set(ends.subarray(from, to), from);
    else
      for (let i = from; i < to; i++) ticks[i] = Math.min(start + (ticks[i] + fractions[i]) * tick, ends[i]);
  });
}

function ifAssembled(values: Float64Array, status: Int8Array, huge: number): Float64Array {
  for (let i = 0; i < status.length; i++)
    if (status[i] === NOT_ASSEMBLED || !(values[i] < huge)) values[i] = Number.NaN;
  return values;
}

/** Puts NaN where an output has no value, and marks the successful members for which it should have had one. */
function clearAbsent(values: Float64Array, status: Int8Array, huge: number): Uint8Array | undefined {
  let marks: Uint8Array | undefined;
  let first = 0;
  if (isUniform(status) && isSuccess(status[0]))
    while (first < values.length && Math.abs(values[first]) < huge) first++;
  for (let i = first; i < status.length; i++) {
    const succeeded = isSuccess(status[i]);
    if (succeeded && Math.abs(values[i]) < huge) continue;
    // A large negative marks a time that never came.
    if (succeeded && !(values[i] < 0)) {
      marks ??= new Uint8Array(status.length);
      marks[i] = 1;
    }
    values[i] = Number.NaN;
  }
  return marks;
}

function decodeRecords(
  raw: BatchResult,
  rows: Float64Array,
  ends: Float64Array,
  { recording, start, huge }: Decoding,
): Records | undefined {
  if (!recording) return undefined;
  const starts = new Float64Array(rows.length + 1);
  for (let i = 0; i < rows.length; i++) starts[i + 1] = starts[i] + rows[i];
  const total = starts[rows.length];

  const times = new Float64Array(total);
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] === 0) continue;
    times.set(recording.times.subarray(0, rows[i]), starts[i]);
    if (recording.toEnd && rows[i] === rowsUntil(recording, ends[i], start))
      times[starts[i + 1] - 1] = ends[i];
  }

  const rowStride = recording.width * raw.stride;
  const values = Array.from({ length: recording.width }, (_, k) => {
    const column = new Float64Array(total);
    for (let i = 0; i < rows.length; i++) {
      for (let row = starts[i], from = k * raw.stride + i; row < starts[i + 1]; row++, from += rowStride) {
        column[row] = Math.abs(raw.records[from]) < huge ? raw.records[from] : Number.NaN;
      }
    }
    return column;
  });
  return { starts, times, values };
}
