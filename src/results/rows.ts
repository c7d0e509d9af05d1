// Rows of the results as plain typed arrays, which is how threads pass them on and analyses read them.
import { isSuccess } from "../kernel/status.js";

/** NaN stands for null. `status` and `solver` hold positions in their dictionaries. */
export type Values = Float64Array | Int8Array;

/** By name, in the table's order. `member` ascends. */
export type Columns = ReadonlyMap<string, Values>;

/** What some members add to each table. */
export interface Tables<Table> {
  /** In a convergence study, each member has a row for every level, one after the other. */
  readonly members: Table;
  /** Present if the study has `record`. */
  readonly trajectories?: Table;
  /** Present in a convergence study: what the levels are compared with, as a row of `members` for each member. */
  readonly reference?: Table;
}

export type Rows = Tables<Columns>;

export const mapTables = <From, To>(
  tables: Tables<From>,
  map: (table: From, name: keyof Rows) => To,
): Tables<To> =>
  Object.fromEntries(
    Object.entries(tables).map(([name, table]) => [name, map(table, name as keyof Rows)]),
  ) as unknown as Tables<To>;

function columnIn(columns: Columns, name: string): Values {
  const values = columns.get(name);
  if (!values) throw new Error(`The results have no column "${name}".`);
  return values;
}

export const realsIn = (columns: Columns, name: string): Float64Array =>
  columnIn(columns, name) as Float64Array;
export const codesIn = (columns: Columns, name: "status" | "solver"): Int8Array =>
  columnIn(columns, name) as Int8Array;
export const rowCount = (columns: Columns): number => columnIn(columns, "member").length;

/** For an entry of the `status` column. */
export const isFailure = (status: number): boolean => !isSuccess(status + 1);

export const mapColumns = (columns: Columns, map: (values: Values, name: string) => Values): Columns =>
  new Map([...columns].map(([name, values]) => [name, map(values, name)]));

const like = (values: Values, length: number): Values =>
  values instanceof Int8Array ? new Int8Array(length) : new Float64Array(length);

export function pickValues<Part extends Values>(values: Part, rows: ArrayLike<number>): Part {
  const picked = like(values, rows.length);
  for (let i = 0; i < rows.length; i++) picked[i] = values[rows[i]];
  return picked as Part;
}

export const pickRows = (columns: Columns, rows: ArrayLike<number>): Columns =>
  mapColumns(columns, (values) => pickValues(values, rows));

/** A copy of the parts, end to end. */
export function joinValues<Part extends Values>(parts: readonly Part[]): Part {
  const joined = like(
    parts[0],
    parts.reduce((length, part) => length + part.length, 0),
  );
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined as Part;
}

export const joinColumns = (parts: readonly Columns[]): Columns =>
  mapColumns(parts[0], (_, name) => joinValues(parts.map((part) => columnIn(part, name))));

export const joinRows = (parts: readonly Rows[]): Rows =>
  mapTables(parts[0], (_, name) => joinColumns(parts.map((part) => part[name] as Columns)));

/** The first index from which a condition holds, by bisection. */
export function firstWhere(values: Float64Array, holds: (value: number) => boolean): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(values[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** A view of the rows of the members from `first` up to `end`. */
export const rowsBetween = (rows: Rows, first: number, end: number): Rows =>
  mapTables(rows, (columns) => {
    const [from, to] = [first, end].map((bound) =>
      firstWhere(realsIn(columns, "member"), (member) => member >= bound),
    );
    return mapColumns(columns, (values) => values.subarray(from, to));
  });
