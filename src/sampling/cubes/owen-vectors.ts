// `scrambledPoint` of owen.ts, for four points at a time in WebAssembly. It is most of the work of sampling.
import {
  type Bytes,
  control,
  encodeModule,
  f64x2,
  get,
  i8x16,
  i32,
  i32x4,
  set,
  tee,
  v128,
} from "../../backends/wasm/encoding.js";
import { HASH_FACTORS } from "./hash.js";

export const LEVELS_PER_HASH = 5;
/** The hashes that toss coins. One more gives the digits after the 32nd. */
export const HASHES = 4;
export const MOST_POINTS = 1024;

// Places in memory, in bytes. Each key fills a vector.
const [DIGITS, PREFIXES, COORDINATES, KEYS, CONSTANTS] = [0, 4, 8, 16, 17].map((k) => k * MOST_POINTS);
// The function's parameter and locals.
const [END, AT, POINT, SCRAMBLED, HASH, BITS] = [0, 1, 2, 3, 4, 5];

export interface Scrambler {
  /** For each point its 32 digits, and the first twelve of them scrambled. */
  readonly digits: Int32Array;
  readonly prefixes: Int32Array;
  /** Gives a view of the coordinates. */
  scramble(keys: Int32Array, count: number): Float64Array;
}

function moduleBytes(): Uint8Array<ArrayBuffer> {
  // V8 builds a literal vector anew at each use, so they are read from memory.
  const constants: number[] = [];
  const stored = (offset: number): Bytes => [...i32.constant(0), ...v128.load(offset)];
  const words = (...four: number[]): Bytes => stored(CONSTANTS + 4 * (constants.push(...four) - 4));
  const all = (word: number): Bytes => words(word, word, word, word);
  const binary =
    (operation: Bytes) =>
    (a: Bytes, b: Bytes): Bytes => [...a, ...b, ...operation];
  const [add, mul, and, or, xor, swizzle] = [
    i32x4.add,
    i32x4.mul,
    v128.and,
    v128.or,
    v128.xor,
    i8x16.swizzle,
  ].map(binary);
  const left = (a: Bytes, bits: number): Bytes => [...a, ...i32.constant(bits), ...i32x4.shiftLeft];
  const right = (a: Bytes, bits: number): Bytes =>
    bits === 0 ? a : [...a, ...i32.constant(bits), ...i32x4.shiftRight];

  /** `hashWord`, which is also left in HASH. */
  const hash = (word: Bytes, key: number): Bytes => {
    const folded = (value: Bytes, bits: number): Bytes =>
      xor([...value, ...tee(HASH)], right(get(HASH), bits));
    const start = add(mul(word, all(HASH_FACTORS[0])), stored(KEYS + 16 * key));
    return [
      ...folded(mul(folded(mul(folded(start, 16), all(HASH_FACTORS[1])), 13), all(HASH_FACTORS[2])), 16),
      ...tee(HASH),
    ];
  };

  /** Which of five digits to flip. The coin after l digits that spell d is bit 2ˡ + d of the hash. */
  const flips = (step: number): Bytes => {
    const firstFour = and(right(get(POINT), step * LEVELS_PER_HASH + 1), all(15));
    // Byte l − 1 of a lane gets the number of the bit for level l, and then that bit, as 0 or 1.
    const bits = or(and(right(mul(firstFour, all(0x08040201)), 3), all(0x0f070301)), all(0x10080402));
    const places = add(
      and(right([...bits, ...tee(BITS)], 3), all(0x03030303)),
      words(0, 0x04040404, 0x08080808, 0x0c0c0c0c),
    );
    const bytes = swizzle(hash(right(get(POINT), (step + 1) * LEVELS_PER_HASH), step), places);
    const masks = swizzle(words(0x08040201, 0x80402010, 0, 0), and(get(BITS), all(0x07070707)));
    const coins = binary(i8x16.minUnsigned)(and(bytes, masks), all(0x01010101));
    return or(right(mul(coins, all(0x08040201)), 24), left(and(get(HASH), all(2)), 3));
  };

  /** `unitFromBits` for two lanes. With the 52 bits as the fraction of a number in [1, 2), the subtraction is exact. */
  const twoCoordinates = (lane: number): Bytes => {
    const word = (index: number): number[] => [0, 1, 2, 3].map((byte) => 4 * index + byte);
    const interleaved = v128.shuffle([lane, lane + 4, lane + 1, lane + 5].flatMap(word));
    const almostOne = [...new Int32Array(Float64Array.of(1 - 2 ** -53, 1 - 2 ** -53).buffer)];
    const coordinates = [
      ...get(BITS),
      ...get(SCRAMBLED),
      ...interleaved,
      ...words(...almostOne),
      ...f64x2.sub,
    ];
    return [...get(AT), ...get(AT), ...i32.add, ...coordinates, ...v128.store(COORDINATES + 8 * lane)];
  };

  const steps = Array.from({ length: HASHES }, (_, step) => step);
  const hashed = HASHES * LEVELS_PER_HASH;
  const unflipped = or(
    left([...get(AT), ...v128.load(PREFIXES)], hashed),
    and(get(POINT), all(2 ** hashed - 1)),
  );
  const code = [
    control.loop,
    [get(AT), v128.load(DIGITS), set(POINT)].flat(),
    steps.reduce((digits, step) => xor(digits, left(flips(step), step * LEVELS_PER_HASH)), unflipped),
    set(SCRAMBLED),
    [or(left(get(SCRAMBLED), 20), right(hash(get(POINT), HASHES), 12)), set(BITS)].flat(),
    [or(right(get(SCRAMBLED), 12), all(0x3ff00000)), set(SCRAMBLED)].flat(),
    twoCoordinates(0),
    twoCoordinates(2),
    [get(AT), i32.constant(16), i32.add, tee(AT), get(END), i32.ltUnsigned, control.repeatIf].flat(),
    control.end,
    i32.constant(0),
  ].flat();
  const data = new Uint8Array(CONSTANTS + 4 * constants.length);
  new Int32Array(data.buffer, CONSTANTS).set(constants);
  return encodeModule(1, [{ name: "scramble", integers: 1, vectors: 4, code }], data);
}

export function vectorScrambler(): Scrambler {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(moduleBytes()));
  const { memory, scramble } = exports as { memory: WebAssembly.Memory; scramble(end: number): void };
  const words = (offset: number, length: number): Int32Array => new Int32Array(memory.buffer, offset, length);
  const keyVectors = words(KEYS, 4 * (HASHES + 1));
  return {
    digits: words(DIGITS, MOST_POINTS),
    prefixes: words(PREFIXES, MOST_POINTS),
    scramble(keys, count) {
      for (let i = 0; i < keyVectors.length; i++) keyVectors[i] = keys[i >> 2];
      scramble(4 * count);
      return new Float64Array(memory.buffer, COORDINATES, count);
    },
  };
}
