import type { RecordBatch } from "apache-arrow";

export type Cell = number | bigint | string | boolean | null;

const CELLS_AT_ONCE = 2 ** 20;

function cellsOf(batch: RecordBatch, column: number): (row: number) => Cell {
  const data = batch.data.children[column];
  // A dictionary's words are decoded once, not for every row.
  const words: Cell[] | undefined = data.dictionary && [...data.dictionary];
  if (words) return (row) => (data.getValid(row) ? words[data.values[row]] : null);
  const vector = batch.getChildAt(column);
  return (row) => vector?.get(row) ?? null;
}

/** A table as columns of plain values, in groups of rows whose size does not depend on the batches. */
export async function* cellGroups(
  batches: AsyncIterable<RecordBatch>,
  mostCells = CELLS_AT_ONCE,
): AsyncGenerator<Cell[][]> {
  let group: Cell[][] | undefined;
  for await (const batch of batches) {
    const source = batch.schema.fields.map((_, column) => cellsOf(batch, column));
    for (let row = 0, { numRows } = batch; row < numRows; row++) {
      group ??= source.map(() => []);
      for (let j = 0; j < source.length; j++) group[j].push(source[j](row));
      if (group[0].length * group.length < mostCells) continue;
      yield group;
      group = undefined;
    }
  }
  if (group) yield group;
}
