import { createReadStream } from "node:fs";
import { type FileHandle, open, truncate } from "node:fs/promises";
import {
  AsyncByteQueue,
  Message,
  MessageHeader,
  type RecordBatch,
  RecordBatchFileWriter,
  RecordBatchReader,
  type Schema,
} from "apache-arrow";
import { FileBlock } from "apache-arrow/ipc/metadata/file";
import type { Checksums } from "../results/encoding.js";
import { checksumAfter } from "./checksum.js";

/** "ARROW1" and its padding, after which a file is an IPC stream. */
const MAGIC_BYTES = 8;
/** A marker, then the length of the message's header. */
const PREFIX_BYTES = 8;

const SYNC_BYTES = 2 ** 26;

/** Where the bytes of some batches end, and their CRC-32. */
export type Extent = readonly [end: number, checksum: number];

/** Collects what the writer emits, so that each batch is on disk before the next is accepted. */
class Chunks extends AsyncByteQueue {
  readonly pending: Uint8Array[] = [];

  override write(chunk: Uint8Array): void {
    this.pending.push(chunk);
  }
}

class ResumableWriter extends RecordBatchFileWriter {
  get position(): number {
    return this._position;
  }

  add(batch: RecordBatch): void {
    // Arrow takes a schema that was read back for another, and would begin a new file in silence.
    if (this._started) this._schema = batch.schema;
    this.write(batch);
  }

  /** Takes note of a message that is in the file already. */
  skip(message: Message, headerBytes: number): void {
    const block = new FileBlock(headerBytes, message.bodyLength, this._position || MAGIC_BYTES);
    if (message.headerType === MessageHeader.RecordBatch) this._recordBatchBlocks.push(block);
    else if (message.headerType === MessageHeader.DictionaryBatch) this._dictionaryBlocks.push(block);
    else [this._schema, this._started] = [message.header() as Schema, true];
    this._position = block.offset + headerBytes + message.bodyLength;
  }

  /** Arrow's writer leaves the schema to the footer, which an unfinished file lacks. */
  protected override _writeSchema(schema: Schema): this {
    return super._writeSchema(schema)._writeMessage(Message.from(schema));
  }

  /** A study's dictionaries never change, though each attempt and shard has its own copy. */
  protected override _writeDictionaries(batch: RecordBatch): this {
    return this._recordBatchBlocks.length > 0 ? this : super._writeDictionaries(batch);
  }
}

/** An Arrow IPC file that is written batch by batch. */
export class ArrowFile {
  private readonly chunks = new Chunks();
  private readonly writer = new ResumableWriter().reset(this.chunks);

  private checksum = 0;
  private syncedTo = 0;
  private syncing = Promise.resolve();

  private constructor(private readonly handle: FileHandle) {}

  static async create(path: string): Promise<ArrowFile> {
    return new ArrowFile(await open(path, "w"));
  }

  /** Goes on after the batch that ends at `end`, and drops what follows it. */
  static async reopen(path: string, end: number): Promise<ArrowFile> {
    // Windows cannot truncate a file that is open for appending.
    await truncate(path, end);
    const handle = await open(path, "a+");
    const file = new ArrowFile(handle);
    const read = async (position: number, length: number): Promise<Buffer> =>
      (await handle.read(Buffer.alloc(length), 0, length, position)).buffer;
    for (let at = MAGIC_BYTES; at < end; at = file.writer.position) {
      const length = (await read(at, PREFIX_BYTES)).readInt32LE(4);
      file.writer.skip(Message.decode(await read(at + PREFIX_BYTES, length)), PREFIX_BYTES + length);
    }
    return file;
  }

  async append(batch: RecordBatch, known?: Checksums): Promise<void> {
    this.writer.add(batch);
    for (const chunk of this.chunks.pending) this.checksum = checksumAfter(this.checksum, chunk, known);
    await this.flush();
    if (this.writer.position < this.syncedTo + SYNC_BYTES) return;
    // The disk works while the run does. A failure is reported only once, so it is kept for `sync`.
    this.syncedTo = this.writer.position;
    this.syncing = this.syncing.then(() => this.handle.datasync());
    this.syncing.catch(() => {});
  }

  /** Of the batches since the last call. */
  takeExtent(): Extent {
    const { checksum } = this;
    this.checksum = 0;
    return [this.writer.position, checksum];
  }

  async sync(): Promise<void> {
    await this.syncing;
    await this.handle.datasync();
  }

  /** Writes the footer, without which no reader opens the file. */
  async finish(): Promise<void> {
    this.writer.finish();
    await this.flush();
    await this.sync();
    await this.close();
  }

  close(): Promise<void> {
    return this.handle.close();
  }

  private async flush(): Promise<void> {
    const chunks = this.chunks.pending.splice(0);
    let { bytesWritten } = chunks.length > 0 ? await this.handle.writev(chunks) : { bytesWritten: 0 };
    // A short write comes with no error. Writing the rest brings it out.
    for (const chunk of chunks) {
      if (bytesWritten < chunk.length) await this.handle.writeFile(chunk.subarray(Math.max(0, bytesWritten)));
      bytesWritten -= chunk.length;
    }
  }
}

/** The batches in the first `end` bytes of a file that has no footer yet. */
export async function* unfinishedBatches(path: string, end: number): AsyncGenerator<RecordBatch, void> {
  const stream = createReadStream(path, { start: MAGIC_BYTES, end: end - 1, highWaterMark: 2 ** 20 });
  try {
    yield* await RecordBatchReader.from({ [Symbol.asyncIterator]: () => stream[Symbol.asyncIterator]() });
  } finally {
    stream.destroy();
  }
}
