// Reads record batches back as plain rows, without a copy where that is possible.

import type { Data, RecordBatch } from "apache-arrow";
import { STATUSES } from "../kernel/status.js";
import { LABEL } from "../sampling/table/columns.js";
import type { ResultBatch } from "./description.js";
import { mapTables, type Rows, type Values } from "./rows.js";

/** Nulls become NaN: a stored file may hold anything beneath them. */
function decodeReals({ values, nullCount, nullBitmap, offset }: Data, length: number): Float64Array {
  const reals = (values as Float64Array).subarray(0, length);
  if (nullCount === 0) return reals;
  const copy = reals.slice();
  for (let i = 0, bit = offset; i < length; i++, bit++) {
    if (!((nullBitmap[bit >> 3] >> (bit & 7)) & 1)) copy[i] = Number.NaN;
  }
  return copy;
}

/** Read as 32-bit halves, to spare a BigInt for each row. */
function decodeIntegers({ buffer, byteOffset }: BigInt64Array, length: number): Float64Array {
  const counts = new Float64Array(length);
  const halves = new Uint32Array(buffer, byteOffset, 2 * length);
  for (let i = 0; i < length; i++) counts[i] = halves[2 * i] + halves[2 * i + 1] * 2 ** 32;
  return counts;
}

/** An earlier version's dictionary may differ from `names`. */
function decodeCategories({ dictionary, values }: Data, length: number, names: readonly string[]): Int8Array {
  const positions = Int8Array.from(dictionary ?? [], (name: string) => names.indexOf(name));
  const codes = new Int8Array(length);
  for (let i = 0; i < length; i++) codes[i] = positions[(values as Int8Array)[i]];
  return codes;
}

export function decodeColumn(
  { schema, data, numRows }: RecordBatch,
  name: string,
  solvers: readonly string[] = [],
): Values {
  const column = data.children[schema.fields.findIndex((field) => field.name === name)];
  if (name === "status" || name === "solver")
    return decodeCategories(column, numRows, name === "status" ? STATUSES : solvers);
  return column.values instanceof BigInt64Array
    ? decodeIntegers(column.values, numRows)
    : decodeReals(column, numRows);
}

/** `solvers` is the dictionary that the `solver` column is to refer to. Labels are left out, since no analysis reads them. */
export const decodeRows = (batch: ResultBatch, solvers?: readonly string[]): Rows =>
  mapTables(
    batch,
    (table) =>
      new Map(
        table.schema.fields
          .filter(({ name }) => name !== LABEL)
          .map(({ name }) => [name, decodeColumn(table, name, solvers)]),
      ),
  );
