// Arrow columns around typed arrays, with no object for any row.

import {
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
  vectorFromArray,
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

export const texts = (values: readonly string[]): Data =>
  values.length > 0
    ? vectorFromArray([...values], new Utf8()).data[0]
    : makeData({ type: new Utf8(), length: 0, valueOffsets: Int32Array.of(0) });

/** Makes the batches of one dictionary column. An Arrow file needs them all to share one dictionary. */
export function categories(names: readonly string[], id: number): (indices: Int8Array) => Data {
  const type = new Dictionary(new Utf8(), new Int8(), id);
  const dictionary = vectorFromArray([...names], new Utf8());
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
