// The CRC-32 of bytes end to end, from the checksums of their parts: crc(A B) = crc(A) x^(8|B|) + crc(B), modulo its polynomial.
import { crc32 } from "node:zlib";
import type { Checksums } from "../results/encoding.js";

/** Polynomials over GF(2) have x⁰ in the highest bit. */
const [POLYNOMIAL, ONE] = [0xedb88320, 1 << 31];

function product(a: number, b: number): number {
  let sum = 0;
  for (let rest = a, term = b; rest !== 0; rest <<= 1) {
    if (rest & ONE) sum ^= term;
    term = (term >>> 1) ^ (term & 1 ? POLYNOMIAL : 0);
  }
  return sum;
}

function shifted(checksum: number, bytes: number): number {
  let result = checksum;
  for (let rest = bytes, power = ONE >>> 8; rest > 0; rest >>>= 1, power = product(power, power))
    if (rest & 1) result = product(result, power);
  return result;
}

/** Goes on from the checksum `before`. Bytes that are a whole buffer in `known` are not read. */
export function checksumAfter(before: number, bytes: Uint8Array, known?: Checksums): number {
  const own = bytes.byteLength === bytes.buffer.byteLength ? known?.get(bytes.buffer) : undefined;
  if (own !== undefined) return (shifted(before, bytes.byteLength) ^ own) >>> 0;
  return bytes.byteLength > 0 ? crc32(bytes, before) : before;
}
