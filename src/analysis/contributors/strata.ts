// Divides each parameter's range into strata that are about equally likely.
import type { Distribution } from "../../sampling/distributions/distribution.js";

/** `stratify` bisects five times. */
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

/** Writes each value's stratum, and its distance from where that begins. */
export function stratify(
  values: Float64Array,
  starts: Float64Array,
  strata: Uint8Array,
  offsets: Float64Array,
): void {
  const padded = new Float64Array(MOST_STRATA).fill(Number.POSITIVE_INFINITY);
  padded.set(starts);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    // A bisection without branches, none of which could be predicted.
    let stratum = +(value >= padded[16]) << 4;
    stratum += +(value >= padded[stratum + 8]) << 3;
    stratum += +(value >= padded[stratum + 4]) << 2;
    stratum += +(value >= padded[stratum + 2]) << 1;
    stratum += +(value >= padded[stratum + 1]);
    strata[i] = stratum;
    offsets[i] = value - padded[stratum];
  }
}
