import { type FileHandle, open } from "node:fs/promises";
import { AsyncByteQueue, type RecordBatch, RecordBatchFileWriter } from "apache-arrow";

/** Collects what the writer emits, so that each batch is on disk before the next is accepted. */
class Chunks extends AsyncByteQueue {
  readonly pending: Uint8Array[] = [];

  override write(chunk: Uint8Array): void {
    this.pending.push(chunk);
  }
}

/** An Arrow IPC file that is written batch by batch. */
export class ArrowFile {
  private readonly chunks = new Chunks();
  private readonly writer = new RecordBatchFileWriter().reset(this.chunks);

  private constructor(private readonly handle: FileHandle) {}

  static async create(path: string): Promise<ArrowFile> {
    return new ArrowFile(await open(path, "w"));
  }

  async append(batch: RecordBatch): Promise<void> {
    this.writer.write(batch);
    await this.flush();
  }

  /** Writes the footer, without which no reader opens the file. */
  async finish(): Promise<void> {
    this.writer.finish();
    await this.flush();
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
