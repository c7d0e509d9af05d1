// Reals as a GPU's buffers hold them: one f32 each, or a pair of a head and a tail.
import type { Batch, BatchResult, PackedBatch, PackedResult, Reals } from "../batch.js";

export const tailOf = (value: number): number =>
  Number.isFinite(Math.fround(value)) ? value - Math.fround(value) : 0;

/** The parts end to end, with `words` floats for each real. */
export function packReals(parts: readonly ArrayLike<number>[], words: number): Float32Array<ArrayBuffer> {
  const floats = new Float32Array(words * parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    if (words === 1) floats.set(part, at);
    else
      for (let i = 0; i < part.length; i++) {
        floats[at + 2 * i] = part[i];
        floats[at + 2 * i + 1] = tailOf(part[i]);
      }
    at += words * part.length;
  }
  return floats;
}

function unpackReals(floats: Float32Array, words: number): Reals {
  if (words === 1) return floats;
  const reals = new Float64Array(floats.length / 2);
  for (let i = 0; i < reals.length; i++) reals[i] = floats[2 * i] + floats[2 * i + 1];
  return reals;
}

export const packBatch = (batch: Batch, words: number): PackedBatch => ({
  ...batch,
  inputs: packReals(batch.inputs, words),
});

export const unpackResult = ({ stride, results, records }: PackedResult, words: number): BatchResult => ({
  stride,
  results: unpackReals(results, words),
  records: unpackReals(records, words),
});
