import type { Schema } from "apache-arrow";
import type { ColumnData, Compressors, SchemaTree } from "hyparquet";
import { markedParameters } from "./arrow.js";
import type { Content } from "./columns.js";
import {
  type Column,
  type Columns,
  LABEL,
  notNumeric,
  requireLabel,
  requireNumber,
  type TableSource,
} from "./columns.js";
import { pandasIndex, rangeColumns } from "./pandas.js";
import { checkRows, checkUnpackedBytes } from "./size.js";
import { zstdSizeBound } from "./zstd.js";

/** Lists have no bound on the size of a row, so they are refused unread, as text is. */
const mayBeNumeric = ({ children, element }: SchemaTree): boolean =>
  children.length === 0 &&
  element.repetition_type !== "REPEATED" &&
  (element.type !== "BYTE_ARRAY" ||
    element.converted_type === "DECIMAL" ||
    element.logical_type?.type === "DECIMAL");

function contentOf({ element: { converted_type, logical_type, repetition_type } }: SchemaTree): Content {
  if (logical_type?.type === "NULL") return "nothing";
  return repetition_type !== "REPEATED" && (converted_type === "UTF8" || logical_type?.type === "STRING")
    ? "text"
    : "other";
}

/** From the Arrow schema that an export of our own members carries. Another program's may be one that cannot be read. */
async function parametersIn(encoded = ""): Promise<string[] | undefined> {
  const { Message } = await import("apache-arrow");
  try {
    const bytes = Uint8Array.from(atob(encoded), (character) => character.charCodeAt(0));
    return markedParameters(Message.decode(bytes.subarray(8)).header() as Schema);
  } catch {
    return undefined;
  }
}

/** The other codecs write no more than a page's header says. */
async function boundedCompressors(source: TableSource): Promise<Compressors> {
  const { compressors, decompressZstd } = await import("hyparquet-compressors");
  return {
    ...compressors,
    ZSTD(data) {
      checkUnpackedBytes(zstdSizeBound(data), source);
      return decompressZstd(data);
    },
  };
}

export async function readParquet(bytes: Uint8Array, source: TableSource): Promise<Columns> {
  const { parquetMetadata, parquetRead, parquetSchema } = await import("hyparquet");
  const { checkPageRuns, pagesOf } = await import("./parquet-pages.js");
  const compressors = await boundedCompressors(source);
  const file = new Uint8Array(bytes).buffer;
  const metadata = parquetMetadata(file);
  const fields = parquetSchema(metadata).children;
  const headings = fields.map(({ element }) => element.name);
  const count = Number(metadata.num_rows);
  const pandas = pandasIndex(
    headings,
    count,
    metadata.key_value_metadata?.find(({ key }) => key === "pandas")?.value,
  );
  const names = source.choose([...headings, ...pandas.ranges.map(({ name }) => name)], {
    within: [],
    leading: pandas.leading,
    marked: await parametersIn(metadata.key_value_metadata?.find(({ key }) => key === "ARROW:schema")?.value),
    contentOf: (column) => (column < fields.length ? contentOf(fields[column]) : "other"),
  });
  const stored = names.slice(0, fields.length);

  const rows = metadata.row_groups.reduce((total, { num_rows }) => total + Math.max(0, Number(num_rows)), 0);
  checkRows(Math.max(rows, count), names, source);
  const pages = stored.map((name, index) => {
    if (name === undefined) return [];
    if (name !== LABEL && !mayBeNumeric(fields[index])) throw notNumeric(source, name);
    return metadata.row_groups.flatMap((group) => pagesOf(bytes, group, headings[index]));
  });
  checkUnpackedBytes(
    pages.flat().reduce((total, { header }) => total + header.uncompressed_page_size, 0),
    source,
  );

  const columns: Column[] = [];
  let labels: string[] | undefined;
  for (const [index, name] of stored.entries()) {
    if (name === undefined) continue;
    for (const page of pages[index]) checkPageRuns(page, fields[index].element, compressors);
    // An error thrown in the callback would go unhandled, so chunks are checked afterwards.
    const chunks: ColumnData[] = [];
    await parquetRead({
      file,
      metadata,
      compressors,
      columns: [headings[index]],
      onChunk: (chunk) => chunks.push(chunk),
    });

    const rowsRead = chunks.reduce((total, { columnData }) => total + columnData.length, 0);
    if (rowsRead !== count) throw new Error(`"${headings[index]}" has ${rowsRead} of ${count} rows`);
    const forEachCell = (take: (cell: unknown, row: number) => void): void => {
      for (const { columnData, rowStart } of chunks)
        for (let i = 0; i < columnData.length; i++) take(columnData[i], rowStart + i);
    };
    if (name === LABEL) {
      const texts = new Array<string>(count);
      forEachCell((cell, row) => {
        texts[row] = requireLabel(cell, source, `row ${row + 1}`);
      });
      labels = texts;
      continue;
    }
    const values = new Float64Array(count);
    forEachCell((cell, row) => {
      values[row] = requireNumber(cell, source, name, row);
    });
    columns.push({ name, values });
  }
  return {
    columns: [...columns, ...rangeColumns(pandas, names.slice(fields.length), count)],
    labels,
    notes: [],
  };
}
