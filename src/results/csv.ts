import type { RecordBatch, Schema } from "apache-arrow";
import { type Cell, cellGroups } from "./cells.js";

/** A spreadsheet runs a cell that starts like a formula, quoted or not. An apostrophe makes it text. */
function text(value: string): string {
  const inert = /^(\s*[=+\-@＝＋－＠]|[\t\r'])/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]|^\s|\s$|^$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The shortest digits that give the same double. A whole number keeps a point, so that readers see reals. */
function real(value: number): string {
  if (Number.isInteger(value) && Math.abs(value) < 1e21) return Object.is(value, -0) ? "-0.0" : `${value}.0`;
  return Math.abs(value) === Number.POSITIVE_INFINITY ? `${value < 0 ? "-" : ""}inf` : String(value);
}

function field(cell: Cell): string {
  if (typeof cell === "number") return real(cell);
  return typeof cell === "string" ? text(cell) : String(cell ?? "");
}

const CELLS_IN_CHUNK = 2 ** 16;

export async function* csvChunks(
  schema: Schema,
  batches: AsyncIterable<RecordBatch>,
): AsyncGenerator<string> {
  yield `${schema.fields.map(({ name }) => text(name)).join(",")}\n`;
  for await (const columns of cellGroups(batches, CELLS_IN_CHUNK)) {
    yield columns[0].map((_, row) => `${columns.map((cells) => field(cells[row])).join(",")}\n`).join("");
  }
}
