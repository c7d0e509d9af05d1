// Divides each parameter's range into strata that are about equally likely.
import type { Distribution } from "../../sampling/distributions/distribution.js";

export const MOST_STRATA = 32;
const PROBES = 4096;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Where each stratum begins, ascending. A parameter with few values has one for each. They follow from its distribution alone. */
export function strataOf({ toQuantiles, list }: Distribution): Float64Array {
  // A list keeps its own order, and an even stride through it could meet only every other value.
  const values = Float64Array.from({ length: PROBES }, (_, k) =>
    list ? ((k + 1) * GOLDEN) % 1 : Math.max(k, 0.5) / PROBES,
  );
  toQuantiles(values, PROBES);
  const distinct = new Set(values.sort());
  return Float64Array.from(
    distinct.size <= MOST_STRATA
      ? distinct
      : new Set(values.filter((_, k) => k % (PROBES / MOST_STRATA) === 0)),
  );
}

/** Even cells of the range, each of which knows the stratum at its start. */
const CELLS = 1024;
const firstIn = new Uint8Array(CELLS);

/** Writes each value's stratum, and its distance from where that begins. */
export function stratify(
  values: Float64Array,
  starts: Float64Array,
  strata: Uint8Array,
  offsets: Float64Array,
): void {
  const last = starts.length - 1;
  const low = starts[0];
  const scale = last > 0 ? CELLS / (starts[last] - low) : 0;
  // The same product as below puts each start in its cell, so rounding can lose none.
  for (let cell = 0, stratum = 0; cell < CELLS; cell++) {
    while (stratum < last && (starts[stratum + 1] - low) * scale < cell) stratum++;
    firstIn[cell] = stratum;
  }
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const place = (value - low) * scale;
    let stratum = firstIn[place > 0 ? (place < CELLS ? place | 0 : CELLS - 1) : 0];
    while (stratum < last && value >= starts[stratum + 1]) stratum++;
    strata[i] = stratum;
    offsets[i] = value - starts[stratum];
  }
}
