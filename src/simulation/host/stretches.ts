// Columns of small codes, such as statuses, in which neighbours are mostly equal.

function allEqual(words: Int32Array, wanted: number): boolean {
  let differing = 0;
  for (let i = 0; i < words.length; i++) differing |= words[i] ^ wanted;
  return differing === 0;
}

/** Whether all entries are the same, as statuses mostly are. It compares four at a time. */
export function isUniform(codes: Int8Array): boolean {
  if (codes.byteOffset % 4 !== 0) return codes.every((code) => code === codes[0]);
  const words = new Int32Array(codes.buffer, codes.byteOffset, codes.length >> 2);
  const wanted = Math.imul(codes[0] & 0xff, 0x01010101);
  return allEqual(words, wanted) && codes.subarray(4 * words.length).every((code) => code === codes[0]);
}

/** Calls `visit` for each stretch of equal entries. */
export function forEachStretch(
  codes: Int8Array,
  visit: (code: number, from: number, to: number) => void,
): void {
  for (let from = 0, to = isUniform(codes) ? codes.length : 0; from < codes.length; from = to) {
    const code = codes[from];
    while (to < codes.length && codes[to] === code) to++;
    visit(code, from, to);
  }
}
