import { decodeText } from "../../input/text.js";
import { isUnit } from "../../input/units.js";
import type { Content, LineSplitter } from "./columns.js";
import { type Columns, cleanText, type TableSource, tableError } from "./columns.js";
import { CsvRows } from "./csv-rows.js";
import { readNumeral } from "./numerals.js";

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
      "Save it as CSV, .xlsx, Arrow or Parquet.",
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

  return readLines(text, split, source);
}

const ROWS_SAMPLED = 1000;
/** What programs write for a number that they lack. */
const MISSING = /^([-–—?]|nan|n\/?a|null|none|[-+]?inf(inity)?|#[A-Z/0]+[!?]?)$/i;

/** A number with a unit after it is no text, so that its column is not passed over. */
function contentOf(cells: readonly string[]): Content {
  const given = cells.filter((cell) => cell !== "" && !MISSING.test(cell));
  const isQuantity = (cell: string): boolean => {
    const [, number = "", unit] = /^([-+−]?[\d.,]+) ?(.{1,12})$/.exec(cell) ?? [];
    return readNumeral(cell) !== undefined || (readNumeral(number) !== undefined && isUnit(unit));
  };
  if (given.length === 0) return "nothing";
  return 2 * given.filter(isQuantity).length < given.length ? "text" : "other";
}

function lineAt(text: string, start: number): string {
  const found = text.indexOf("\n", start);
  return text.slice(start, found < 0 ? text.length : found);
}

const MOST_LINES_IN_A_ROW = 20;

/** A cell in quotes may hold line breaks. A quote that is never closed, or that stands for inches, joins no lines. */
function linesOfRow(text: string, start: number, delimiter: string): string[] {
  const lines = [lineAt(text, start)];
  const isOpen = (row: string): boolean => row.split('"').length % 2 === 0;
  if (!lines[0].includes('"') || !isOpen(lines[0]) || !`${delimiter}${lines[0]}`.includes(`${delimiter}"`))
    return lines;
  for (let row = lines[0]; lines.length < MOST_LINES_IN_A_ROW; ) {
    lines.push(lineAt(text, start + row.length + 1));
    row = lines.join(" ");
    if (isOpen(row)) continue;
    // The quote must end a cell, or else it begins one of a later row.
    return `${lines.at(-1)?.trimEnd()}${delimiter}`.split('"')[1].startsWith(delimiter) ||
      /^[^"]*""/.test(lines.at(-1) ?? "")
      ? lines
      : [lines[0]];
  }
  return [lines[0]];
}

export function readLines(text: string, split: LineSplitter, source: TableSource): Columns {
  const header = source.findHeader(text, split);
  const isRow = (content: string, line: number): boolean =>
    line > header.line && line !== header.unitsLine && !NOT_A_ROW.test(content);
  let sample: string[][] | undefined;
  const sampled = (column: number): string[] => {
    sample ??= text
      .split("\n", header.line + ROWS_SAMPLED)
      .filter((content, index) => isRow(content, index + 1))
      .map((content) => split(content, header.delimiter).map(cleanText));
    // A row that is too short is refused in its turn, and its cells may lie under the wrong headings.
    const whole = sample.filter((cells) => cells.length >= header.headings.length);
    return (whole.length > 0 ? whole : sample)
      .map((cells) => cells[column] ?? "")
      .filter((cell) => cell !== header.headings[column]);
  };
  let lines = 1;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) lines++;
  const rows = new CsvRows(header, { lines, characters: text.length }, source, (column) =>
    contentOf(sampled(column)),
  );
  // Line by line, since a file may have more lines than an array can hold.
  for (let [start, line] = [0, 1]; line <= lines; line++) {
    const own = line > header.line ? linesOfRow(text, start, header.delimiter) : [lineAt(text, start)];
    const content = own.join(" ");
    start += content.length + 1;
    if (isRow(content, line)) rows.add(split(content, header.delimiter), content, line);
    line += own.length - 1;
  }
  return rows.finish();
}
