import type { CubeGenerator } from "./cube.js";
import { JOE_KUO } from "./joe-kuo.js";
import { owenScrambled } from "./owen.js";

const BITS = 32;

/** The Sobol sequence in Gray-code order, Owen-scrambled. A larger design begins with any smaller one. */
export const sobol: CubeGenerator = {
  title: "Sobol",
  maxSize: 2 ** BITS,
  maxDimensions: JOE_KUO.length + 1,
  notes(size) {
    let below = 1;
    while (2 * below <= size) below *= 2;
    if (below === size) return [];
    return [
      `A Sobol design is evenly balanced only if its size is a power of two, which ${size} is not. ` +
        `Consider ${below} or ${2 * below}.`,
    ];
  },
  axis(dimension, seed) {
    const directions = directionNumbers(dimension);
    return owenScrambled(
      (first, count, digits) => writeDigits(directions, first, count, digits),
      dimension,
      seed,
    );
  },
};

/** The direction numbers of a dimension, as binary fractions of 32 digits. */
export function directionNumbers(dimension: number): Int32Array {
  if (dimension === 0) return Int32Array.from({ length: BITS }, (_, k) => 1 << (BITS - 1 - k));

  const [polynomial, ...initial] = JOE_KUO[dimension - 1].split(" ").map((text) => Number.parseInt(text, 36));
  const degree = initial.length;
  const directions = new Int32Array(BITS);
  directions.set(initial.map((m, k) => m << (BITS - 1 - k)));

  // For x^s + a₁ x^(s−1) + … + a_s: v_k = a₁ v_(k−1) ⊕ … ⊕ a_s v_(k−s) ⊕ v_(k−s) / 2^s
  for (let k = degree; k < BITS; k++) {
    directions[k] = directions[k - degree] >>> degree;
    for (let j = 1; j <= degree; j++) {
      if ((polynomial >>> (degree - j)) & 1) directions[k] ^= directions[k - j];
    }
  }
  return directions;
}

/** Writes the 32 binary digits of the unscrambled coordinates. */
export function writeDigits(directions: Int32Array, first: number, count: number, out: Int32Array): void {
  // Point i is the exclusive or of the directions that the bits of i's Gray code select.
  let digits = 0;
  const gray = first ^ (first >>> 1);
  for (let k = 0; k < BITS; k++) {
    if ((gray >>> k) & 1) digits ^= directions[k];
  }

  // The next Gray code differs in one bit: the lowest that is set in the next index.
  let index = first | 0;
  for (let i = 0; i < count; i++) {
    out[i] = digits;
    index = (index + 1) | 0;
    digits ^= directions[(31 - Math.clz32(index & ~((index - 1) | 0))) & 31];
  }
}
