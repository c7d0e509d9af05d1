// Lays solved members out as the rows of the tables.

import type { Members } from "../simulation/host/member-inputs.js";
import type { Outcome, Records } from "../simulation/host/outcome.js";
import { forEachStretch } from "../simulation/host/stretches.js";
import type { Description } from "./description.js";
import type { Columns, Rows, Values } from "./rows.js";

/** In a convergence study a member has a row for each level. */
export interface Solved {
  readonly members: Members;
  readonly outcome: Outcome;
  readonly levels?: Float64Array;
  readonly reference?: Solved;
}

type Names = Pick<Description, "varied" | "outputs" | "recorded">;
type Column = readonly [string, Values];

const named = (names: readonly string[], columns: readonly Float64Array[]): Column[] =>
  names.map((name, k) => [name, columns[k]]);
const present = (columns: readonly (Column | undefined)[]): Columns =>
  new Map(columns.filter((column) => column !== undefined));

function memberColumns({ members, outcome, levels }: Solved, { varied, outputs }: Names): Columns {
  const statuses = new Int8Array(members.count);
  forEachStretch(outcome.status, (code, from, to) => statuses.fill(code - 1, from, to));
  return present([
    ["member", members.indices],
    levels && ["level", levels],
    ...named(varied, members.parameters),
    ...named(outputs, outcome.outputs),
    ["status", statuses],
    ["t_reached", outcome.reached],
    ["steps", outcome.steps],
    ["rejected", outcome.rejected],
    ["drift", outcome.drift],
    ["assembly_shift", outcome.shift],
    ["solver", outcome.solver],
    levels && ["_evaluations", outcome.evaluations],
  ]);
}

function recordColumns(
  { members, levels }: Solved,
  { starts, times, values }: Records,
  { recorded }: Names,
): Columns {
  const repeated = (column: Float64Array): Float64Array => {
    const rows = new Float64Array(times.length);
    for (let i = 0; i < members.count && starts[i] < rows.length; i++)
      rows.fill(column[i], starts[i], starts[i + 1]);
    return rows;
  };
  return present([
    ["member", repeated(members.indices)],
    levels && ["level", repeated(levels)],
    ["t", times],
    ...named(recorded, values),
  ]);
}

export function rowsOfSolved(solved: Solved, names: Names): Rows {
  const { outcome, reference } = solved;
  return {
    members: memberColumns(solved, names),
    ...(outcome.records && { trajectories: recordColumns(solved, outcome.records, names) }),
    ...(reference && { reference: memberColumns(reference, names) }),
  };
}
