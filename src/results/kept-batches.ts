import type { RecordBatch } from "apache-arrow";
import { decodeColumn } from "./decoding.js";
import type { ResultBatch } from "./description.js";
import { firstWhere, mapTables } from "./rows.js";

const membersOf = (table: RecordBatch): Float64Array => decodeColumn(table, "member") as Float64Array;

/** Threads and shards cannot know how many failed members came before theirs. This cuts off those that are too many for `keep`. */
export class KeptBatches {
  constructor(
    private readonly keep = Number.POSITIVE_INFINITY,
    /** The members so far that have rows for having failed. */
    public failed = 0,
  ) {}

  get room(): number {
    return this.keep - this.failed;
  }

  /** Takes the batches in order. */
  trimmed(batch: ResultBatch): ResultBatch {
    const { keep, room } = this;
    if (keep === Number.POSITIVE_INFINITY || !(Number(batch.members.getChild("member")?.at(-1)) >= keep))
      return batch;
    const failed = [...new Set(membersOf(batch.members).filter((member) => member >= keep))];
    this.failed += Math.min(failed.length, room);
    if (failed.length <= room) return batch;
    return mapTables(batch, (table) =>
      table.slice(
        0,
        firstWhere(membersOf(table), (member) => member >= failed[room]),
      ),
    );
  }
}
