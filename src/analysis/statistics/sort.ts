// A radix sort of doubles, faster on long arrays than the built-in comparison sort.
// It orders the high 32 bits, which leaves few ties, and then sorts those.

const DIGIT_BITS = 11;
const BUCKETS = 1 << DIGIT_BITS;
const DIGITS = 3;
const SHORTEST = 2048;
const LONGEST_INSERTION = 32;

/** For each digit, where the next value of each bucket goes. */
const starts = new Int32Array(DIGITS * BUCKETS);
let spare = new Float64Array();

/** Of a high word. Keys are in the order of the numbers, as signed integers. */
const keyOf = (high: number): number => high ^ ((high >> 31) >>> 1);

/** Counts the digits of the keys' distances from the lowest. Gives that key, and the bits that any distance has. */
function countDigits(words: Int32Array): [lowest: number, bits: number] {
  let lowest = 2 ** 31 - 1;
  for (let i = 1; i < words.length; i += 2) lowest = Math.min(lowest, keyOf(words[i]));
  let bits = 0;
  starts.fill(0);
  for (let i = 1; i < words.length; i += 2) {
    const distance = (keyOf(words[i]) - lowest) | 0;
    bits |= distance;
    starts[distance & (BUCKETS - 1)]++;
    starts[BUCKETS + ((distance >>> DIGIT_BITS) & (BUCKETS - 1))]++;
    starts[2 * BUCKETS + (distance >>> (2 * DIGIT_BITS))]++;
  }
  return [lowest, bits];
}

/** Moves each value to its place by one digit. */
function distribute(
  from: Float64Array,
  words: Int32Array,
  to: Float64Array,
  lowest: number,
  digit: number,
): void {
  const [first, shift] = [digit * BUCKETS, digit * DIGIT_BITS];
  for (let bucket = first, total = 0; bucket < first + BUCKETS; bucket++) {
    const length = starts[bucket];
    starts[bucket] = total;
    total += length;
  }
  for (let i = 0; i < from.length; i++)
    to[starts[first + (((keyOf(words[2 * i + 1]) - lowest) >>> shift) & (BUCKETS - 1))]++] = from[i];
}

/** Sorts in place. No value may be NaN. */
export function sortReals(values: Float64Array): void {
  const { length } = values;
  if (length < SHORTEST) {
    values.sort();
    return;
  }
  if (spare.length < length) spare = new Float64Array(length);
  const words = ({ buffer, byteOffset }: Float64Array) => new Int32Array(buffer, byteOffset, 2 * length);
  const [lowest, bits] = countDigits(words(values));
  let [from, to]: Float64Array[] = [values, spare.subarray(0, length)];
  for (let digit = 0; digit < DIGITS; digit++) {
    if (((bits >>> (digit * DIGIT_BITS)) & (BUCKETS - 1)) === 0) continue;
    distribute(from, words(from), to, lowest, digit);
    [from, to] = [to, from];
  }
  if (from !== values) values.set(from);
  sortTies(values, words(values));
}

/** Sorts each stretch of values whose high words are equal, if it is out of order. */
function sortTies(values: Float64Array, words: Int32Array): void {
  for (let i = 1; i < values.length; i++) {
    if (values[i - 1] <= values[i]) continue;
    const high = words[2 * i + 1];
    let start = i - 1;
    while (start > 0 && words[2 * start - 1] === high) start--;
    while (i + 1 < values.length && words[2 * i + 3] === high) i++;
    if (i - start > LONGEST_INSERTION) values.subarray(start, i + 1).sort();
    else insertionSort(values, start, i + 1);
  }
}

function insertionSort(values: Float64Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const value = values[i];
    let at = i;
    for (; at > start && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}
