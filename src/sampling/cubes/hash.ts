const WORD = 2 ** 32;
const KEY_PARITY = 0x1bd11bda;

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/**
 * Threefry-2x32 with 20 rounds: 64 random bits for each key and counter, written to `out`.
 * Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3", SC11 (2011).
 * It needs only 32-bit sums, rotations and exclusive ors, which JavaScript has.
 */
export function threefry(key: Int32Array, counterLow: number, counterHigh: number, out: Int32Array): void {
  let k0 = key[0];
  let k1 = key[1];
  let k2 = k0 ^ k1 ^ KEY_PARITY;
  let x = (counterLow + k0) | 0;
  let y = (counterHigh + k1) | 0;
  for (let group = 1; group <= 5; group++) {
    const odd = group & 1;
    x = (x + y) | 0;
    y = rotate(y, odd ? 13 : 17) ^ x;
    x = (x + y) | 0;
    y = rotate(y, odd ? 15 : 29) ^ x;
    x = (x + y) | 0;
    y = rotate(y, odd ? 26 : 16) ^ x;
    x = (x + y) | 0;
    y = rotate(y, odd ? 6 : 24) ^ x;

    // After every four rounds, the key schedule turns and is added in.
    const oldest = k0;
    k0 = k1;
    k1 = k2;
    k2 = oldest;
    x = (x + k0) | 0;
    y = (y + k1 + group) | 0;
  }
  out[0] = x;
  out[1] = y;
}

/** `count` random words that belong to one dimension under one seed, of up to 53 bits. */
export function axisKeys(seed: number, dimension: number, count: number): Int32Array {
  const seedKey = Int32Array.of(seed % WORD, Math.floor(seed / WORD));
  const words = new Int32Array(count + 1);
  for (let i = 0; i < count; i += 2) threefry(seedKey, dimension, i, words.subarray(i));
  return words.slice(0, count);
}

export const HASH_FACTORS = [0x9e3779b9, 0x85ebca6b, 0xc2b2ae35] as const;
const [FIRST, SECOND, THIRD] = HASH_FACTORS.map((factor) => factor | 0);

/** A cheap keyed hash of one word: an odd multiple of it plus the key, through MurmurHash3's finaliser. */
export function hashWord(word: number, key: number): number {
  let h = (Math.imul(word, FIRST) + key) | 0;
  h = Math.imul(h ^ (h >>> 16), SECOND);
  h = Math.imul(h ^ (h >>> 13), THIRD);
  return h ^ (h >>> 16);
}
