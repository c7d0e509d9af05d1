import type { CubeGenerator } from "./cube.js";
import { axisKeys, hashWord } from "./hash.js";

/** Pairs of Feistel rounds. */
const PASSES = 3;
/** A Feistel network over fewer values than this favours some permutations. */
const SMALLEST_DOMAIN = 256;
/** With 32 bits for the stratum this fills a double exactly, so no point rounds into the next stratum. */
const JITTER_BITS = 20;

/**
 * On each axis, one point at a random place in each of `size` equal strata.
 *
 * A member's stratum is its index under a keyed permutation, so none is stored. The permutation is a Feistel
 * network on a rectangle just larger than the design, applied again until it lands inside.
 * Black and Rogaway, "Ciphers with arbitrary finite domains", CT-RSA (2002).
 */
export const latinHypercube: CubeGenerator = {
  title: "Latin hypercube",
  maxSize: 2 ** 32,
  maxDimensions: Infinity,
  axis(dimension, seed, size) {
    const keys = axisKeys(seed, dimension, 2 * PASSES + 1);
    const domain = Math.max(size, SMALLEST_DOMAIN);
    const columnBits = Math.ceil(Math.log2(domain) / 2);
    const rows = Math.ceil(domain / 2 ** columnBits);
    return (first, count, out) => fillStrata(keys, columnBits, rows, size, first, count, out);
  },
};

function fillStrata(
  keys: Int32Array,
  columnBits: number,
  rows: number,
  size: number,
  first: number,
  count: number,
  out: Float64Array,
): void {
  const columnMask = (1 << columnBits) - 1;
  for (let i = 0; i < count; i++) {
    const member = (first + i) | 0;
    let row = member >>> columnBits;
    let column = member & columnMask;
    let stratum: number;
    do {
      for (let pass = 0; pass < PASSES; pass++) {
        // row = (row + a hash scaled to [0, rows)) mod rows, without a division or a branch
        row = (row + (Math.imul(hashWord(column, keys[2 * pass]) >>> 16, rows) >>> 16) - rows) | 0;
        row = (row + (rows & (row >> 31))) | 0;
        column ^= hashWord(row, keys[2 * pass + 1]) & columnMask;
      }
      stratum = ((row << columnBits) | column) >>> 0;
    } while (stratum >= size);

    const jitter = hashWord(member, keys[2 * PASSES]) >>> (32 - JITTER_BITS);
    out[i] = (stratum + (jitter + 0.5) * 2 ** -JITTER_BITS) / size;
  }
}
