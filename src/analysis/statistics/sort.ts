// A radix sort of doubles, faster on long arrays than the built-in comparison sort.
// It orders the high 32 bits, which leaves few ties, and then sorts those.

const DIGIT_BITS = 11;
const BUCKETS = 1 << DIGIT_BITS;
const SHORTEST = 2048;
const LONGEST_INSERTION = 32;

/** Moves each pair of words to its place by one digit. False, with nothing moved, if all share that digit. */
function distribute(from: Int32Array, to: Int32Array, shift: number): boolean {
  const starts = new Int32Array(BUCKETS);
  for (let i = 1; i < from.length; i += 2) starts[(from[i] >>> shift) & (BUCKETS - 1)] += 2;
  if (starts.includes(from.length)) return false;
  for (let bucket = 0, total = 0; bucket < BUCKETS; bucket++) {
    const length = starts[bucket];
    starts[bucket] = total;
    total += length;
  }
  for (let i = 0; i < from.length; i += 2) {
    const bucket = (from[i + 1] >>> shift) & (BUCKETS - 1);
    const at = starts[bucket];
    starts[bucket] = at + 2;
    to[at] = from[i];
    to[at + 1] = from[i + 1];
  }
  return true;
}

/** Sorts in place. No value may be NaN. */
export function sortReals(values: Float64Array): void {
  const { length } = values;
  if (length < SHORTEST) {
    values.sort();
    return;
  }
  const words = ({ buffer, byteOffset }: Float64Array) => new Int32Array(buffer, byteOffset, 2 * length);
  let [from, to]: Float64Array[] = [values, new Float64Array(length)];
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    if (distribute(words(from), words(to), shift)) [from, to] = [to, from];
  }

  // In the order of their bits, the negative numbers come last, and backwards.
  const signs = words(from);
  let positives = length;
  while (positives > 0 && signs[2 * positives - 1] < 0) positives--;
  to.set(from.subarray(positives).reverse());
  to.set(from.subarray(0, positives), length - positives);
  if (to !== values) values.set(to);
  sortTies(values, words(values));
}

/** Sorts each stretch of values whose high words are equal. */
function sortTies(values: Float64Array, words: Int32Array): void {
  for (let start = 0, end = 1; start < values.length; start = end++) {
    while (end < values.length && words[2 * end + 1] === words[2 * start + 1]) end++;
    if (end - start > LONGEST_INSERTION) values.subarray(start, end).sort();
    else insertionSort(values, start, end);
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
