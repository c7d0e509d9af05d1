// Reads a sheet of an .xlsx workbook, by the rules of delimited text.
import { checkLimit, LIMITS } from "../../input/limits.js";
import { InputError } from "../../input/place.js";
import { type Columns, type TableSource, tableError } from "./columns.js";
import { readLines } from "./csv.js";

/** The exponent shows that the point is a decimal one, which 1.234 alone might not. */
function asText(cell: unknown): string {
  if (typeof cell === "number") return Number.isInteger(cell) ? String(cell) : cell.toExponential();
  if (cell instanceof Date) return cell.toISOString().replace("T00:00:00.000Z", "");
  return String(cell ?? "").replace(/\s+/g, " ");
}

async function checkArchive(bytes: Uint8Array, source: TableSource): Promise<void> {
  const { unzipSync } = await import("fflate");
  let [unpacked, isWorkbook] = [0, false];
  unzipSync(bytes, {
    filter({ name, originalSize }) {
      unpacked += originalSize;
      isWorkbook ||= /^xl\/.*\.xml$/.test(name) && name.includes("workbook");
      return false;
    },
  });
  if (!isWorkbook)
    throw tableError(
      source,
      [],
      "This is a zip archive, but no .xlsx workbook.",
      "Save the table as .xlsx or CSV.",
    );
  checkLimit(
    unpacked,
    LIMITS.workbookBytes,
    `bytes in ${source.name}, once decompressed`,
    source.place,
    "Save the table as CSV or Parquet.",
  );
}

/** The first sheet that has a header, and a column that is wanted. */
export async function readWorkbook(bytes: Uint8Array, source: TableSource): Promise<Columns> {
  await checkArchive(bytes, source);
  const { default: readSheets } = await import("read-excel-file/universal");
  const sheets = (await readSheets(new Uint8Array(bytes).buffer)).filter(({ data }) => data.length > 0);
  const split = (line: string): string[] => line.split("\t");
  const candidates = sheets.map(({ sheet, data }) => ({
    sheet,
    text: data.map((row) => row.map(asText).join("\t")).join("\n"),
  }));
  const isTable = ({ text }: { text: string }): boolean => {
    try {
      return source.findHeader(text, split).headings.some(source.wants);
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  };
  const tables = candidates.filter(isTable);
  const { sheet = "", text = "" } = tables[0] ?? candidates[0] ?? {};
  const name = sheets.length > 1 ? `${source.name}, sheet "${sheet}"` : source.name;
  const table = readLines(text, split, { ...source, name });
  const note = `${source.name} has ${tables.length} sheets that could be the table. Only the first, "${sheet}", was read.`;
  return { ...table, notes: [...table.notes, ...(tables.length > 1 ? [note] : [])] };
}
