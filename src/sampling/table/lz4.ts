// The LZ4 frame format, in which pandas compresses Feather files. A block may copy from the blocks before
// it, which hyparquet-compressors' decoder of single blocks cannot follow. Checksums are not verified.

const MAGIC = 0x184d2204;
const HAS_BLOCK_CHECKSUMS = 0x10;
const HAS_CONTENT_SIZE = 0x08;
const STORED_BLOCK = 0x80000000;
const SHORTEST_MATCH = 4;

/** The bytes that a frame holds, whatever its header says. */
export const lz4FrameSize = (frame: Uint8Array): number => decodeBlocks(frame);

export function decodeLz4Frame(frame: Uint8Array): Uint8Array {
  const output = new Uint8Array(lz4FrameSize(frame));
  decodeBlocks(frame, output);
  return output;
}

/** Gives the number of bytes. Without `output`, they are only counted. */
function decodeBlocks(frame: Uint8Array, output?: Uint8Array): number {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.byteLength);
  if (view.getUint32(0, true) !== MAGIC) throw new Error("no LZ4 frame");
  const flags = frame[4];

  let written = 0;
  let position = flags & HAS_CONTENT_SIZE ? 15 : 7;
  for (;;) {
    const header = view.getUint32(position, true);
    if (header === 0) return written;
    const end = position + 4 + (header & ~STORED_BLOCK);
    const block = frame.subarray(position + 4, end);
    position = flags & HAS_BLOCK_CHECKSUMS ? end + 4 : end;

    if (header & STORED_BLOCK) {
      output?.set(block, written);
      written += block.length;
    } else {
      written = decodeBlock(block, output, written);
    }
  }
}

/** Appends to `output` at `start`, and returns the new end. A block alternates literal bytes and copies. */
function decodeBlock(block: Uint8Array, output: Uint8Array | undefined, start: number): number {
  let position = 0;
  let written = start;

  // A length of 15 continues in further bytes, up to the first below 255.
  const readLength = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more && position < block.length; position++) {
      length += block[position];
      more = block[position] === 255;
    }
    return length;
  };

  while (position < block.length) {
    const token = block[position++];
    const literals = readLength(token >> 4);
    if (position + literals > block.length) throw damaged();
    if (output) for (let i = 0; i < literals; i++) output[written + i] = block[position + i];
    written += literals;
    position += literals;
    if (position === block.length) break;

    const distance = block[position] | (block[position + 1] << 8);
    position += 2;
    const end = written + readLength(token & 15) + SHORTEST_MATCH;
    if (distance === 0 || distance > written) throw damaged();
    if (output) for (let i = written; i < end; i++) output[i] = output[i - distance];
    written = end;
  }
  return written;
}

function damaged(): Error {
  return new Error("an LZ4 block points outside its data");
}
