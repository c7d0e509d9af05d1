import { decodeText } from "../../input/text.js";
import { type Columns, type TableSource, tableError } from "./columns.js";
import { CsvRows } from "./csv-rows.js";

const LENIENT = { relax_column_count: true, relax_quotes: true } as const;
/** A comment or a pasted code fence. The space keeps a spreadsheet's #N/A from passing as a comment. */
const NOT_A_ROW = /^(# |```$)/;

/** Reads delimited text, as spreadsheets, pandas, R and NumPy save it. */
export async function readCsv(bytes: Uint8Array, source: TableSource): Promise<Columns> {
  // The library's faster build needs the global Buffer, which browsers lack.
  const { parse } = await ("Buffer" in globalThis
    ? import("csv-parse/sync")
    : import("csv-parse/browser/esm/sync"));

  // Old DOS programs end a file with Ctrl-Z.
  const text = decodeText(bytes).replaceAll("\x1a", "");
  if (text.includes("\0")) {
    throw tableError(
      source,
      [],
      "This is neither text nor a known table format.",
      "Save it as CSV, Arrow or Parquet.",
    );
  }

  // A table of numbers has no line breaks inside cells, so each line is split by itself. Errors then name
  // the right line even after a stray quote, and lines without quotes skip the parser.
  const split = (line: string, delimiter: string): string[] => {
    const content = delimiter === " " ? line.trim().replace(/\s+/g, " ") : line;
    if (!content.includes('"')) return content.split(delimiter);
    const [cells] = parse(content, {
      delimiter,
      ltrim: delimiter !== " ",
      skip_records_with_error: true,
      ...LENIENT,
    });
    return cells ?? content.split(delimiter);
  };

  const header = source.findHeader(text, split);
  let lines = 1;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) lines++;
  const rows = new CsvRows(header, { lines, characters: text.length }, source);
  // Line by line, since a file may have more lines than an array can hold.
  for (let [start, line] = [0, 1]; line <= lines; line++) {
    const found = text.indexOf("\n", start);
    const content = text.slice(start, found < 0 ? text.length : found);
    start += content.length + 1;
    if (line > header.line && line !== header.unitsLine && !NOT_A_ROW.test(content))
      rows.add(split(content, header.delimiter), content, line);
  }
  return rows.finish();
}
