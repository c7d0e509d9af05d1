import { InputError } from "../../input/place.js";
import { readArrow } from "./arrow.js";
import { type Columns, type TableSource, tableError } from "./columns.js";
import { readCsv } from "./csv.js";
import { readParquet } from "./parquet.js";
import { readWorkbook } from "./workbook.js";

interface Format {
  readonly title: string;
  /** The file's first bytes, one to a character. */
  readonly signature: string;
  /** Absent if the format is known only so that it can be refused by name. */
  readonly read?: (bytes: Uint8Array, source: TableSource) => Promise<Columns>;
}

const FORMATS: readonly Format[] = [
  { title: "an Arrow file", signature: "ARROW1", read: readArrow },
  { title: "an Arrow stream", signature: "\xff\xff\xff\xff", read: readArrow },
  { title: "a Parquet file", signature: "PAR1\x15", read: readParquet },
  { title: "a Feather file of version 1", signature: "FEA1" },
  { title: "an .xlsx workbook", signature: "PK\x03\x04", read: readWorkbook },
  { title: "an .xls workbook, or one with a password", signature: "\xd0\xcf\x11\xe0" },
  { title: "a gzip archive", signature: "\x1f\x8b" },
  { title: "a NumPy array", signature: "\x93NUMPY" },
  { title: "a CSV file", signature: "", read: readCsv },
];

/** Reads the wanted columns, in the format that the content shows. */
export async function readColumns(bytes: Uint8Array, source: TableSource): Promise<Columns> {
  const start = String.fromCharCode(...bytes.subarray(0, 8));
  const [{ title, read }] = FORMATS.filter(({ signature }) => start.startsWith(signature));
  if (!read)
    throw tableError(source, [], `This is ${title}.`, "Save the table as CSV, .xlsx, Arrow or Parquet.");

  return read(bytes, source).catch((error: unknown) => {
    if (error instanceof InputError) throw error;
    const reason = error instanceof Error ? error.message : String(error);
    const remedy = "It may be damaged or cut short. Save it again.";
    throw tableError(source, [], `This cannot be read as ${title} (${reason}).`, remedy);
  });
}
