// Cells of a record batch, read in place.
import type { Data, RecordBatch } from "apache-arrow";

export function columnOf(batch: RecordBatch, name: string): Data | undefined {
  return batch.data.children[batch.schema.fields.findIndex((field) => field.name === name)];
}

export type Cells = (row: number) => number;

/** Reals, or the codes of a dictionary. A null or an absent column gives NaN. */
export function numbersOf(batch: RecordBatch, name: string): Cells {
  const data = columnOf(batch, name);
  if (!data) return () => Number.NaN;
  const { values } = data;
  if (data.nullCount === 0) return (row) => values[row];
  return (row) => (data.getValid(row) ? values[row] : Number.NaN);
}

/** The low 32 bits of a column of integers of any width: `words[stride * row]`. It spares a BigInt for each row. */
export function lowWordsOf(batch: RecordBatch, name: string): { words: ArrayLike<number>; stride: number } {
  const values = columnOf(batch, name)?.values;
  if (!values) return { words: [0], stride: 0 };
  return values instanceof BigInt64Array
    ? { words: new Uint32Array(values.buffer, values.byteOffset, 2 * values.length), stride: 2 }
    : { words: values, stride: 1 };
}
