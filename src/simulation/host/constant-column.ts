const columns = new Map<number, Float64Array>();
const MOST_KEPT = 8;
const shared = new WeakSet<ArrayBufferLike>();

/**
 * A column with one value throughout, shared between batches and so never to be written to.
 * Fresh memory costs a page fault for every 512 members, which shows beside a short kernel.
 */
export function constantColumn(value: number, count: number): Float64Array {
  let column = columns.get(value);
  if (!column || column.length < count) {
    if (columns.size >= MOST_KEPT) columns.clear();
    column = new Float64Array(count).fill(value);
    columns.set(value, column);
    shared.add(column.buffer);
  }
  return column.subarray(0, count);
}

export const isSharedZero = (column: Float64Array): boolean => column.buffer === columns.get(0)?.buffer;

/** Such a buffer must not be moved to another thread. */
export const isShared = (buffer: ArrayBufferLike): boolean => shared.has(buffer);
