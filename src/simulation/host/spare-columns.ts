// Columns that a thread uses again. Fresh ones cost page faults, and every 64 MB of them a collection of the whole heap.

const MOST_BYTES = 2 ** 26;
/** A shorter column is made sooner than it is found. */
const SHORTEST = 2048;

const spares: ArrayBuffer[] = [];

/** Its entries may be anything. */
export function spareColumn(length: number): Float64Array<ArrayBuffer> {
  const at = length < SHORTEST ? -1 : spares.findLastIndex(({ byteLength }) => byteLength === 8 * length);
  return at < 0 ? new Float64Array(length) : new Float64Array(spares.splice(at, 1)[0]);
}

export function copyOfColumn(values: ArrayLike<number>): Float64Array<ArrayBuffer> {
  const copy = spareColumn(values.length);
  copy.set(values);
  return copy;
}

/** Nothing else may hold a view of these buffers. The oldest spares make room for them. */
export function recycle(buffers: Iterable<ArrayBuffer>): void {
  for (const buffer of buffers) if (buffer.byteLength >= 8 * SHORTEST) spares.push(buffer);
  let bytes = spares.reduce((total, { byteLength }) => total + byteLength, 0);
  while (bytes > MOST_BYTES) bytes -= (spares.shift() as ArrayBuffer).byteLength;
}
