// The size of Zstandard data once decompressed, from its headers alone (RFC 8878, section 3.1).

const MAGIC = 0xfd2fb528;
const [SINGLE_SEGMENT, HAS_CHECKSUM] = [0x20, 0x04];
const [RUN_BLOCK, COMPRESSED_BLOCK] = [1, 2];
const LARGEST_BLOCK = 2 ** 17;

/** The most bytes that decoding gives. A frame that states its size is decoded into just so many. */
export function zstdSizeBound(data: Uint8Array): number {
  let position = 0;
  const integer = (bytes: number): number => {
    if (position + bytes > data.length) throw new Error("a Zstandard frame is cut short");
    position += bytes;
    return data.subarray(position - bytes, position).reduceRight((high, byte) => 256 * high + byte, 0);
  };

  let total = 0;
  while (position < data.length) {
    // Any other frame is one to skip, or one that the decoder refuses.
    if (integer(4) !== MAGIC) {
      const length = integer(4);
      position += length;
      continue;
    }
    const flags = integer(1);
    const isSingle = Number((flags & SINGLE_SEGMENT) !== 0);
    position += 1 - isSingle + [0, 1, 2, 4][flags & 3];
    const sizeBytes = [isSingle, 2, 4, 8][flags >> 6];
    const stated = integer(sizeBytes) + (sizeBytes === 2 ? 256 : 0);

    let inBlocks = 0;
    for (let last = 0; !last; ) {
      const header = integer(3);
      const [type, size] = [(header >> 1) & 3, header >> 3];
      last = header & 1;
      inBlocks += type === COMPRESSED_BLOCK ? LARGEST_BLOCK : size;
      position += type === RUN_BLOCK ? 1 : size;
    }
    if (flags & HAS_CHECKSUM) position += 4;
    total += stated || inBlocks;
  }
  return total;
}
