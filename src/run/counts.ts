// Counts how members ended.

import type { Status } from "../kernel/status.js";
import { isSuccess, STATUSES } from "../kernel/status.js";
import type { Diagnostic } from "../linear-dae/diagnostics.js";
import { bitOf, DIAGNOSTICS } from "../linear-dae/diagnostics.js";
import type { Solved } from "../results/solved.js";
import { isSharedZero } from "../simulation/host/constant-column.js";
import { forEachStretch } from "../simulation/host/stretches.js";
import type { Output } from "../simulation/simulation.js";
import { tableFlag } from "../simulation/switching/table-watch.js";
import type { Failure } from "./diagnosis/failure.js";
import { failureOf } from "./diagnosis/failure.js";
import { rounded } from "./wording.js";

export const DIAGNOSTIC_NAMES = Object.keys(DIAGNOSTICS) as Diagnostic[];

/** Plain data, which adds up over the parts of a run. It is stored, so its keys are part of the format. Threads give positions for names. */
export interface Counts<Name = string> {
  /** Members, in the order of the statuses and of the solvers' labels. */
  readonly byStatus: number[];
  readonly bySolver: number[];
  /** For each output, the members that succeeded and have no value. */
  readonly undefinedOutputs: number[];
  /** The first member with each failure, in order of appearance. */
  readonly examples: Partial<Record<Status, string>>;
  /** Constraints that assembly could not meet. */
  readonly culprits: Name[];
  /** Members of a linear DAE, in the order of the diagnostics. */
  readonly byRemark: number[];
  unresolved: number;
  /** Members that needed larger absolute tolerances. Format 1 may lack it. */
  relaxed?: number;
  /** What members chattered on, and for each table the members that read it beyond its ends. Format 1 may lack both. */
  readonly chattering?: Name[];
  readonly outsideTables?: number[];
  /** The velocities in which members that found no equilibrium kept moving. Format 1 may lack it. */
  readonly unsettled?: Name[];
  /** What a diagnosis starts from: the members of `examples`, and for each output the first of `undefinedOutputs`. Format 1 may lack both. */
  readonly firstFailures?: Partial<Record<Status, Failure>>;
  readonly firstUndefined?: Record<number, number>;
  /** For each output, the members that succeeded and for which its time never came. Format 1 may lack it. */
  readonly unreachedOutputs?: number[];
}

export function addCounts<Name>(earlier: Counts<Name>, later: Counts<Name>): Counts<Name> {
  // An earlier version's lists may be shorter, or absent.
  const sum = (
    key: "byStatus" | "bySolver" | "byRemark" | "undefinedOutputs" | "unreachedOutputs" | "outsideTables",
  ): number[] => {
    const [a = [], b = []] = [earlier[key], later[key]];
    return Array.from({ length: Math.max(a.length, b.length) }, (_, i) => (a[i] ?? 0) + (b[i] ?? 0));
  };
  return {
    byStatus: sum("byStatus"),
    bySolver: sum("bySolver"),
    byRemark: sum("byRemark"),
    undefinedOutputs: sum("undefinedOutputs"),
    examples: { ...earlier.examples, ...later.examples, ...earlier.examples },
    culprits: [...new Set([...earlier.culprits, ...later.culprits])],
    unresolved: earlier.unresolved + later.unresolved,
    relaxed: (earlier.relaxed ?? 0) + (later.relaxed ?? 0),
    chattering: [...new Set([...(earlier.chattering ?? []), ...(later.chattering ?? [])])],
    unsettled: [...new Set([...(earlier.unsettled ?? []), ...(later.unsettled ?? [])])],
    outsideTables: sum("outsideTables"),
    firstFailures: { ...later.firstFailures, ...earlier.firstFailures },
    firstUndefined: { ...later.firstUndefined, ...earlier.firstUndefined },
    unreachedOutputs: sum("unreachedOutputs"),
  };
}

export const failuresIn = ({ byStatus }: Counts): number =>
  byStatus.reduce((sum, count, i) => (isSuccess(i + 1) ? sum : sum + count), 0);

/** What counting needs to know of a simulation. It is plain data. */
export interface Counting {
  /** The dictionary of the `solver` column. */
  readonly labels: readonly string[];
  readonly forms: readonly Output["form"][];
  readonly tables: number;
}

export const noCounts = ({ labels, forms, tables }: Counting): Required<Counts<number>> => ({
  byStatus: STATUSES.map(() => 0),
  bySolver: labels.map(() => 0),
  undefinedOutputs: forms.map(() => 0),
  examples: {},
  culprits: [],
  byRemark: DIAGNOSTIC_NAMES.map(() => 0),
  unresolved: 0,
  relaxed: 0,
  chattering: [],
  unsettled: [],
  outsideTables: Array.from({ length: tables }, () => 0),
  firstFailures: {},
  firstUndefined: {},
  unreachedOutputs: forms.map(() => 0),
});

function countWhere(column: Float64Array, holds: (value: number, row: number) => boolean | number): number {
  let count = 0;
  if (!isSharedZero(column))
    for (let i = 0; i < column.length; i++) if (column[i] !== 0 && holds(column[i], i)) count++;
  return count;
}

function addFailures(
  counts: Required<Counts<number>>,
  { members, outcome, levels }: Solved,
  labels: readonly string[],
  from: number,
  to: number,
): void {
  const status = STATUSES[outcome.status[from] - 1];
  const blamed: Partial<Record<Status, [number[], Float64Array]>> = {
    not_assembled: [counts.culprits, outcome.unmetRow],
    chattering: [counts.chattering, outcome.latestSwitch],
    no_equilibrium: [counts.unsettled, outcome.unmetRow],
  };
  const [names, positions] = blamed[status] ?? [];
  for (let i = from; names && positions && i < to; i++)
    if (!names.includes(positions[i])) names.push(positions[i]);
  counts.examples[status] ??= `member ${members.indices[from]}, at t = ${rounded(outcome.reached[from], 6)}`;
  counts.firstFailures[status] ??= failureOf(members.indices[from], outcome, from, labels, levels?.[from]);
}

export function countsOf(solved: Solved, counting: Counting): Counts<number> {
  const { members, outcome } = solved;
  const counts = noCounts(counting);
  forEachStretch(outcome.status, (code, from, to) => {
    counts.byStatus[code - 1] += to - from;
    if (!isSuccess(code)) addFailures(counts, solved, counting.labels, from, to);
  });
  if (counting.labels.length > 0)
    forEachStretch(outcome.solver, (solver, from, to) => {
      counts.bySolver[solver] += to - from;
    });
  const succeeded = (_: number, row: number): boolean => isSuccess(outcome.status[row]);
  for (const [k, form] of counting.forms.entries()) {
    const marks = outcome.undefinedOutputs[k];
    if (marks?.includes(1)) {
      counts.undefinedOutputs[k] = marks.reduce((sum, mark) => sum + mark, 0);
      counts.firstUndefined[k] = members.indices[marks.indexOf(1)];
    }
    if (form === "at" || form === "time_when" || form === "derived")
      counts.unreachedOutputs[k] = countWhere(
        outcome.outputs[k],
        (value, i) => Number.isNaN(value) && succeeded(value, i) && !marks?.[i],
      );
  }
  return {
    ...counts,
    byRemark: DIAGNOSTIC_NAMES.map((name) =>
      countWhere(outcome.diagnosticFlags, (flags) => flags & bitOf(name)),
    ),
    outsideTables: counts.outsideTables.map((_, k) =>
      countWhere(outcome.outsideTables, (flags) => flags & tableFlag(k)),
    ),
    unresolved: countWhere(outcome.unresolved, succeeded),
    relaxed: countWhere(outcome.relaxed, succeeded),
  };
}
