import { unitFromBits } from "./cube.js";
import { axisKeys, hashWord } from "./hash.js";

// Nested uniform scrambling flips each binary digit by a coin of its own for every value of the digits
// before it. A. B. Owen, "Randomly permuted (t,m,s)-nets and (t,s)-sequences" (1995).
//
// The coins form a binary tree. One hash of the leading digits tosses the 31 coins of the next five levels.

const LEVELS_PER_HASH = 5;
/** The flips of the first digits are looked up. The 20 digits left take four hashes. */
const STORED_LEVELS = 12;
const HASHES = (32 - STORED_LEVELS) / LEVELS_PER_HASH;

/** Which of five digits to flip. The coin after l digits that spell d is bit 2ˡ + d of `coins`. */
function flipsOf(coins: number, digits: number): number {
  const path = 32 | (digits & 31);
  return (
    ((coins & 2) << 3) |
    (((coins >>> (path >>> 4)) & 1) << 3) |
    (((coins >>> (path >>> 3)) & 1) << 2) |
    (((coins >>> (path >>> 2)) & 1) << 1) |
    ((coins >>> (path >>> 1)) & 1)
  );
}

/** The scrambled value of every run of leading digits, grown one level at a time. */
function scrambledPrefixes(key: number): Uint16Array {
  const scrambled = new Uint16Array(1 << STORED_LEVELS);
  for (let level = 0; level < STORED_LEVELS; level++) {
    for (let prefix = (1 << level) - 1; prefix >= 0; prefix--) {
      const zeroChild = (scrambled[prefix] << 1) | (hashWord((1 << level) | prefix, key) & 1);
      scrambled[2 * prefix] = zeroChild;
      scrambled[2 * prefix + 1] = zeroChild ^ 1;
    }
  }
  return scrambled;
}

/** Replaces 32-digit coordinates, held as whole numbers, by scrambled ones in (0, 1). */
export function owenScrambler(
  dimension: number,
  seed: number,
): (column: Float64Array, count: number) => void {
  const keys = axisKeys(seed, dimension, HASHES + 2);
  const prefixes = scrambledPrefixes(keys[HASHES + 1]);
  return (column, count) => scramble(keys, prefixes, column, count);
}

function scramble(keys: Int32Array, prefixes: Uint16Array, column: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) {
    const digits = column[i] | 0;
    let scrambled = prefixes[digits >>> (32 - STORED_LEVELS)];
    for (let left = HASHES - 1; left >= 0; left--) {
      const soFar = digits >>> (left * LEVELS_PER_HASH);
      const coins = hashWord(soFar >>> LEVELS_PER_HASH, keys[left]);
      scrambled = (scrambled << LEVELS_PER_HASH) | ((soFar & 31) ^ flipsOf(coins, soFar));
    }
    // No two points share all 32 digits, so the digits after those are simply random.
    column[i] = unitFromBits(scrambled, hashWord(digits, keys[HASHES]));
  }
}
