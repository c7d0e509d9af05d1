import type { Axis } from "./cube.js";
import { unitFromBits } from "./cube.js";
import { axisKeys, hashWord } from "./hash.js";
import type { Scrambler } from "./owen-vectors.js";
import { HASHES, LEVELS_PER_HASH, MOST_POINTS, vectorScrambler } from "./owen-vectors.js";

// Nested uniform scrambling flips each binary digit by a coin of its own for every value of the digits
// before it. A. B. Owen, "Randomly permuted (t,m,s)-nets and (t,s)-sequences" (1995).
//
// The coins form a binary tree. One hash of the leading digits tosses the 31 coins of the next five levels.

/** The flips of the first digits are looked up, and those of the rest hashed. */
const STORED_LEVELS = 32 - HASHES * LEVELS_PER_HASH;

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

/** Writes the 32 digits of the points from `first` on. */
export type DigitSource = (first: number, count: number, digits: Int32Array) => void;

function lookUp(table: Uint16Array, digits: Int32Array, prefixes: Int32Array, count: number): void {
  for (let i = 0; i < count; i++) prefixes[i] = table[digits[i] >>> (32 - STORED_LEVELS)];
}

/** One point, digit by digit. The coin after l digits of a hash's five that spell d is its bit 2ˡ + d. */
function scrambledPoint(digits: number, prefix: number, keys: Int32Array): number {
  let scrambled = prefix;
  for (let step = HASHES - 1; step >= 0; step--) {
    const soFar = digits >>> (step * LEVELS_PER_HASH);
    const coins = hashWord(soFar >>> LEVELS_PER_HASH, keys[step]);
    const path = (1 << LEVELS_PER_HASH) | (soFar & ((1 << LEVELS_PER_HASH) - 1));
    for (let left = LEVELS_PER_HASH; left > 0; left--)
      scrambled = (scrambled << 1) | (((path >>> (left - 1)) ^ (coins >>> (path >>> left))) & 1);
  }
  // No two points share all 32 digits, so the digits after those are simply random.
  return unitFromBits(scrambled, hashWord(digits, keys[HASHES]));
}

export function scalarScrambler(): Scrambler {
  const [digits, prefixes] = [new Int32Array(MOST_POINTS), new Int32Array(MOST_POINTS)];
  return {
    digits,
    prefixes,
    scramble: (keys, count) =>
      Float64Array.from({ length: count }, (_, i) => scrambledPoint(digits[i], prefixes[i], keys)),
  };
}

let scrambler: Scrambler | undefined;

/** For a process that cannot spare the addresses of one more WebAssembly memory. The bits are the same. */
export function scrambleWithoutVectors(): void {
  scrambler = scalarScrambler();
}

export function owenScrambled(source: DigitSource, dimension: number, seed: number): Axis {
  const keys = axisKeys(seed, dimension, HASHES + 2);
  const table = scrambledPrefixes(keys[HASHES + 1]);
  return (first, count, out) => {
    scrambler ??= vectorScrambler();
    const { digits, prefixes, scramble } = scrambler;
    for (let done = 0; done < count; done += MOST_POINTS) {
      const some = Math.min(MOST_POINTS, count - done);
      source(first + done, some, digits);
      lookUp(table, digits, prefixes, some);
      out.set(scramble(keys, some), done);
    }
  };
}
