// Arrow columns around typed arrays, with no object for any row. The library's builders are avoided, since they compile
// code from text, which a page's content security policy forbids.

import {
  Bool,
  type Data,
  Dictionary,
  Field,
  Float64,
  Int8,
  Int64,
  makeData,
  RecordBatch,
  Schema,
  Struct,
  Utf8,
  Vector,
} from "apache-arrow";
import type { EncodedColumn } from "./encoding.js";
import { encodeReals } from "./encoding.js";

export function numbers({ data, ...nulls }: EncodedColumn): Data {
  const { length } = data;
  return data instanceof BigInt64Array
    ? makeData({ type: new Int64(), length, data })
    : makeData({ type: new Float64(), length, data, ...nulls });
}

export const reals = (values: Float64Array): Data => numbers(encodeReals(values));

function bitsOf<Value>(values: readonly Value[], isSet: (value: Value) => boolean): Uint8Array {
  const bits = new Uint8Array((values.length + 7) >> 3);
  for (const [i, value] of values.entries()) if (isSet(value)) bits[i >> 3] |= 1 << (i & 7);
  return bits;
}

function shapeOf(values: readonly unknown[]): { length: number; nullCount: number; nullBitmap?: Uint8Array } {
  const isGiven = (value: unknown): boolean => value !== null && value !== undefined;
  const nullCount = values.length - values.filter(isGiven).length;
  return { length: values.length, nullCount, ...(nullCount > 0 && { nullBitmap: bitsOf(values, isGiven) }) };
}

export function texts(values: readonly unknown[]): Data<Utf8> {
  const encoder = new TextEncoder();
  const encoded = values.map((value) => encoder.encode(String(value ?? "")));
  const valueOffsets = new Int32Array(values.length + 1);
  for (const [i, { length }] of encoded.entries()) valueOffsets[i + 1] = valueOffsets[i] + length;
  const data = new Uint8Array(valueOffsets[values.length]);
  for (const [i, bytes] of encoded.entries()) data.set(bytes, valueOffsets[i]);
  return makeData({ type: new Utf8(), ...shapeOf(values), valueOffsets, data });
}

/** For the small tables, whose values come from an object for each row. */
export const COLUMN_OF: Readonly<
  Record<"text" | "real" | "integer" | "boolean", (values: readonly unknown[]) => Data>
> = {
  text: texts,
  real: (values) => reals(Float64Array.from(values, (value) => Number(value ?? Number.NaN))),
  integer: (values) =>
    makeData({
      type: new Int64(),
      ...shapeOf(values),
      data: BigInt64Array.from(values, (value) => BigInt(Number(value ?? 0))),
    }),
  boolean: (values) => makeData({ type: new Bool(), ...shapeOf(values), data: bitsOf(values, Boolean) }),
};

/** Makes the batches of one dictionary column. An Arrow file needs them all to share one dictionary. */
export function categories(names: readonly string[], id: number): (indices: Int8Array) => Data {
  const type = new Dictionary(new Utf8(), new Int8(), id);
  const dictionary = new Vector([texts(names)]);
  return (indices) => makeData({ type, length: indices.length, data: indices, dictionary });
}

/** A name, the values, and the field's metadata. */
export type Column = readonly [string, Data, Map<string, string>?];

export function recordBatch(columns: readonly Column[], metadata: Map<string, string>): RecordBatch {
  const fields = columns.map(([name, { type }, marks]) => new Field(name, type, true, marks));
  const children = columns.map(([, data]) => data);
  const data = makeData({ type: new Struct(fields), length: children[0].length, nullCount: 0, children });
  return new RecordBatch(new Schema(fields, metadata), data);
}
