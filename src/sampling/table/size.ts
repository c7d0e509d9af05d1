// A compressed table can be thousands of times larger than its file, so sizes are checked before they are allocated.
import { grouped, LIMITS } from "../../input/limits.js";
import { type TableSource, tableError } from "./columns.js";

const REMEDIES = {
  member: "Split it into several studies.",
  point: "Keep fewer points, and only the two columns that are used.",
} as const;

/** `names` has an entry for each column, which is undefined unless it is read. */
export function checkRows(rows: number, names: readonly (string | undefined)[], source: TableSource): void {
  const columns = names.filter((name) => name !== undefined).length;
  const [count, limit, things] =
    source.row === "point"
      ? [rows, LIMITS.tablePoints, "points"]
      : [rows * columns, LIMITS.tableNumbers, "numbers"];
  if (count > limit) {
    const problem = `The table has ${grouped(count)} ${things}; the limit is ${grouped(limit)}.`;
    throw tableError(source, [], problem, REMEDIES[source.row]);
  }
}

export function checkUnpackedBytes(bytes: number, source: TableSource): void {
  if (bytes > LIMITS.unpackedBytes) {
    const problem = `Once decompressed, the table takes more than the limit of ${grouped(LIMITS.unpackedBytes)} bytes.`;
    throw tableError(source, [], problem, REMEDIES[source.row]);
  }
}
