// Columns in the bytes that Arrow has them in. This is all the work for each row, and needs no library.

import { isSharedZero } from "../simulation/host/constant-column.js";
import { spareColumn } from "../simulation/host/spare-columns.js";
import { INTEGER_COLUMNS } from "./columns.js";
import { mapTables, type Rows, type Tables, type Values } from "./rows.js";

export interface EncodedColumn {
  readonly data: Values | BigInt64Array;
  readonly nullBitmap?: Uint8Array;
  readonly nullCount?: number;
}

export type EncodedRows = Tables<ReadonlyMap<string, EncodedColumn>>;

/** NaN becomes null. The array is not copied. */
export function encodeReals(values: Float64Array): EncodedColumn {
  const { length } = values;
  if (isSharedZero(values)) return { data: spareColumn(length).fill(0), nullCount: 0 };
  let nullBitmap: Uint8Array | undefined;
  let nullCount = 0;
  for (let i = 0; i < length; i++) {
    if (!Number.isNaN(values[i])) continue;
    nullBitmap ??= new Uint8Array((length + 7) >> 3).fill(0xff);
    nullBitmap[i >> 3] &= ~(1 << (i & 7));
    nullCount++;
  }
  return { data: values, nullBitmap, nullCount };
}

/** Whole numbers from 0 to 2^53, written as 32-bit halves to spare a BigInt for each. */
export function encodeIntegers(values: Float64Array): EncodedColumn {
  const halves = new Uint32Array(spareColumn(values.length).fill(0).buffer);
  const count = isSharedZero(values) ? 0 : values.length;
  for (let i = 0; i < count; i++) {
    halves[2 * i] = values[i];
    if (values[i] >= 2 ** 32) halves[2 * i + 1] = values[i] / 2 ** 32;
  }
  return { data: new BigInt64Array(halves.buffer) };
}

function encodeColumn(name: string, values: Values): EncodedColumn {
  if (values instanceof Int8Array) return { data: values };
  return INTEGER_COLUMNS.includes(name) ? encodeIntegers(values) : encodeReals(values);
}

export const encodeRows = (rows: Rows): EncodedRows =>
  mapTables(
    rows,
    (columns) => new Map([...columns].map(([name, values]) => [name, encodeColumn(name, values)])),
  );

/** The CRC-32 of whole buffers. */
export type Checksums = ReadonlyMap<ArrayBufferLike, number>;
