import type { ColumnData, Compressors, SchemaTree } from "hyparquet";
import {
  type Column,
  type Columns,
  notNumeric,
  pandasIndex,
  requireNumber,
  type TableSource,
} from "./columns.js";
import { checkRows, checkUnpackedBytes } from "./size.js";
import { zstdSizeBound } from "./zstd.js";

/** Lists and text have no bound on the size of a row, so they are refused unread. */
const mayBeNumeric = ({ children, element }: SchemaTree): boolean =>
  children.length === 0 &&
  element.repetition_type !== "REPEATED" &&
  (element.type !== "BYTE_ARRAY" ||
    element.converted_type === "DECIMAL" ||
    element.logical_type?.type === "DECIMAL");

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
  const leading = pandasIndex(metadata.key_value_metadata?.find(({ key }) => key === "pandas")?.value);
  const names = source.choose(headings, { within: [], leading });

  const rows = metadata.row_groups.reduce((total, { num_rows }) => total + Math.max(0, Number(num_rows)), 0);
  checkRows(Math.max(rows, Number(metadata.num_rows)), names, source);
  const pages = names.map((name, index) => {
    if (name === undefined) return [];
    if (!mayBeNumeric(fields[index])) throw notNumeric(source, name);
    return metadata.row_groups.flatMap((group) => pagesOf(bytes, group, headings[index]));
  });
  checkUnpackedBytes(
    pages.flat().reduce((total, { header }) => total + header.uncompressed_page_size, 0),
    source,
  );

  const columns: Column[] = [];
  for (const [index, name] of names.entries()) {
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

    const values = new Float64Array(Number(metadata.num_rows));
    let rowsRead = 0;
    for (const { columnData, rowStart } of chunks.sort((a, b) => a.rowStart - b.rowStart)) {
      for (let i = 0; i < columnData.length; i++) {
        values[rowStart + i] = requireNumber(columnData[i], source, name, rowStart + i);
      }
      rowsRead += columnData.length;
    }
    if (rowsRead !== values.length) throw new Error(`"${name}" has ${rowsRead} of ${values.length} rows`);
    columns.push({ name, values });
  }
  return { columns, notes: [] };
}
