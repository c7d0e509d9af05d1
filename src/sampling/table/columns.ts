import { grouped, LIMITS } from "../../input/limits.js";
import type { InputError, Place } from "../../input/place.js";

/** Splits one line at a delimiter. */
export type LineSplitter = (line: string, delimiter: string) => string[];

export interface CsvHeader {
  /** Counts from 1. In a file without a header, it is the line above the first row. */
  readonly line: number;
  readonly delimiter: string;
  readonly headings: readonly string[];
  /** In a file without a header, the columns that hold anything. */
  readonly unheaded?: readonly number[];
  /** A line below the header that is no row, and its cells. */
  readonly unitsLine?: number;
  readonly units?: readonly string[];
}

/** What a format knows of its headings, beside their text. */
export interface HeadingContext extends Pick<CsvHeader, "unheaded" | "units"> {
  /** Where they are, for `tableError`. */
  readonly within: readonly string[];
  /** The columns of a pandas index, which come first in the frame but last in the file. */
  readonly leading?: readonly string[];
  /** In a table of holonom's own results, the headings of the parameters. */
  readonly marked?: readonly string[];
  contentOf(column: number): Content;
}

export type Content = "text" | "nothing" | "other";

/** The name under which `choose` asks for a column as text. */
export const LABEL = "_label";

/** The file being read, and which of its columns are wanted. */
export interface TableSource {
  readonly name: string;
  /** The key that names the file. */
  readonly place: Place;
  /** What a row is. */
  readonly row: "member" | "point";
  /** Whether a column with an empty heading may hold anything. */
  readonly passesOverUnnamed: boolean;
  /** Whether a column under this heading could be one that is to be read. */
  wants(heading: string): boolean;
  findHeader(text: string, split: LineSplitter): CsvHeader;
  /** The name of each column that is to be read, and undefined for the others. */
  choose(headings: readonly string[], context: HeadingContext): (string | undefined)[];
}

export interface Column {
  readonly name: string;
  /** All finite. */
  readonly values: Float64Array;
}

export interface Columns {
  readonly columns: readonly Column[];
  /** In a text file, the line of each row. */
  readonly lines?: Uint32Array;
  /** The cells of the column that was chosen as `LABEL`. */
  readonly labels?: readonly string[];
  readonly notes: readonly string[];
}

/** An error such as `runs.csv, line 3, column "L": …`, where `within` holds the parts after the name. */
export function tableError(
  source: TableSource,
  within: readonly string[],
  problem: string,
  remedy: string,
): InputError {
  return source.place.error(`${[source.name, ...within].join(", ")}: ${problem}`, remedy);
}

export const FILL_OR_DELETE = "Give it a number, or delete the row.";

/** Text without the spaces and invisible marks that come along when it is pasted. */
export function cleanText(text: string): string {
  return text.replace(/[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]/g, "").trim();
}

/** Which of the names a heading is. Look-alikes, such as the micro sign and mu, count as the same. */
export function headingNamed(heading: string, names: readonly string[]): string | undefined {
  if (names.includes(heading)) return heading;
  const normal = heading.normalize("NFKC");
  return names.find((name) => name.normalize("NFKC") === normal);
}

/** The headings under which pandas saves its row labels. */
export const ROW_LABELS = /^(Unnamed: 0(\.\d+)?|__index_level_\d+__|index)$/;

/** `where` names the cell. */
export function requireLabel(value: unknown, source: TableSource, where: string): string {
  const text = String(value ?? "");
  if (text.length <= LIMITS.labelLength) return text;
  const problem = `This label has more than ${grouped(LIMITS.labelLength)} characters.`;
  throw tableError(source, [where], problem, "Shorten it, or choose the columns with design.columns.");
}

/** A value from a typed file, which must be a finite number. `row` counts from 0. */
export function requireNumber(value: unknown, source: TableSource, name: string, row: number): number {
  if (typeof value === "number" && Number.isFinite(value)) return value;
  if (typeof value === "bigint") return Number(value);
  const where = [`row ${row + 1}`, `column "${name}"`];
  if (value === null || value === undefined)
    throw tableError(source, where, "The value is missing.", FILL_OR_DELETE);
  if (typeof value === "number") throw tableError(source, where, `The value is ${value}.`, FILL_OR_DELETE);
  throw notNumeric(source, name);
}

export function notNumeric(source: TableSource, name: string): InputError {
  return tableError(
    source,
    [`column "${name}"`],
    "Its type is not numeric.",
    "Save it as floats or integers.",
  );
}
