// Summaries are merged along one binary tree over a study's chunks. Any range of members is then a few whole subtrees, with
// plain rows at its ends. So no bit of a result depends on how the members were divided among batches, threads or shards.
import type { Description } from "../results/description.js";
import { type LevelLists, levelsOf } from "../results/levels.js";
import { joinRows, type Rows, realsIn, rowsBetween } from "../results/rows.js";
import { blockRows } from "./sensitivity/design.js";
import type { Summarizer } from "./summarizer.js";

interface Range {
  readonly first: number;
  readonly end: number;
}

/** A subtree's summary, or some of the rows of one chunk. */
export type Piece<Summary> = Range & ({ readonly summary: Summary } | { readonly rows: Rows });

const USUAL_CHUNK = 2 ** 14;
/** With fewer blocks in a chunk, most of the sums of its bootstrap groups would be empty. */
const FEWEST_BLOCKS = 256;
/** Numbers in the rows of one chunk. */
const MOST_CELLS = 2 ** 22;
const FIXED_COLUMNS = 8;

/** The numbers in the rows of the members from `first` up to `end`, at most. */
export function cellsIn(
  { study, varied, outputs, recorded, mostRecords }: Description,
  first: number,
  end: number,
): number {
  const levels = study.convergence ? levelsOf(study.convergence as LevelLists).length + 1 : 1;
  const withRecords = Math.max(0, Math.min(end, study.record?.members ?? end) - first);
  return (
    levels *
    ((end - first) * (varied.length + outputs.length + FIXED_COLUMNS) +
      withRecords * mostRecords * (recorded.length + 2))
  );
}

/** The members in a chunk: a power of two of the design's blocks. */
export function chunkSizeFor(description: Description): number {
  const block = blockRows(description);
  let size = block * 2 ** Math.floor(Math.log2(Math.max(USUAL_CHUNK / block, FEWEST_BLOCKS)));
  while (size > block && cellsIn(description, 0, size) > MOST_CELLS) size /= 2;
  return size;
}

export class SummaryTree<Summary> {
  /** In order, and without a gap. */
  readonly pieces: Piece<Summary>[] = [];

  constructor(
    private readonly summarizer: Summarizer<Summary>,
    readonly chunkSize: number,
  ) {}

  /** Takes the rows of the members that come next, and keeps no view of them. */
  addRows(rows: Rows): void {
    const members = realsIn(rows.members, "member");
    const last = members[members.length - 1];
    for (let first = members[0], end = first; first <= last; first = end) {
      end = Math.min(first - (first % this.chunkSize) + this.chunkSize, last + 1);
      const some = rowsBetween(rows, first, end);
      this.add({ first, end, rows: end - first === this.chunkSize ? some : joinRows([some]) });
    }
  }

  /** Takes the pieces of the members that come next. */
  addPieces(pieces: readonly Piece<Summary>[]): void {
    for (const piece of pieces) this.add(piece);
  }

  /** The summary of all the pieces. There must be one. */
  whole(): Summary {
    const summaries: Summary[] = [];
    for (let to = this.pieces.length; to > 0; ) {
      const piece = this.pieces[to - 1];
      const from = this.startOfChunk(to - 1);
      summaries.push("summary" in piece ? piece.summary : this.summarized(this.pieces.slice(from, to)));
      to = from;
    }
    return summaries.reduce((later, earlier) => this.summarizer.merge(earlier, later));
  }

  private add(piece: Piece<Summary>): void {
    const { pieces, chunkSize, summarizer } = this;
    if ("rows" in piece) {
      pieces.push(piece);
      if (piece.end % chunkSize !== 0) return;
      const from = this.startOfChunk(pieces.length - 1);
      const { first } = pieces[from];
      if (first % chunkSize === 0)
        this.add({ first, end: piece.end, summary: this.summarized(pieces.splice(from)) });
      return;
    }
    const [before, length] = [pieces.at(-1), piece.end - piece.first];
    if (
      before &&
      "summary" in before &&
      before.end - before.first === length &&
      before.first % (2 * length) === 0
    ) {
      pieces.pop();
      this.add({
        first: before.first,
        end: piece.end,
        summary: summarizer.merge(before.summary, piece.summary),
      });
    } else pieces.push(piece);
  }

  /** The first piece that has rows of the same chunk as this one. */
  private startOfChunk(index: number): number {
    let from = index;
    while (from > 0 && this.pieces[from].first % this.chunkSize !== 0) from--;
    return from;
  }

  private summarized(pieces: readonly Piece<Summary>[]): Summary {
    const parts = pieces.flatMap((piece) => ("rows" in piece ? piece.rows : []));
    const rows = parts.length === 1 ? parts[0] : joinRows(parts);
    return this.summarizer.of({ first: pieces[0].first, end: pieces[pieces.length - 1].end, rows });
  }
}
