import type { DataType, Schema, Table, Vector } from "apache-arrow";
import type { Content } from "./columns.js";
import { type Columns, LABEL, notNumeric, requireLabel, requireNumber, type TableSource } from "./columns.js";
import { decodeLz4Frame, lz4FrameSize } from "./lz4.js";
import { pandasIndex, rangeColumns } from "./pandas.js";
import { checkRows, checkUnpackedBytes } from "./size.js";
import { zstdSizeBound } from "./zstd.js";

type Arrow = typeof import("apache-arrow");

/** Reads Arrow IPC, as a file (Feather v2) or a stream. */
export async function readArrow(bytes: Uint8Array, source: TableSource): Promise<Columns> {
  const arrow = await import("apache-arrow");
  const table = await decompressedTable(arrow, bytes, source);

  const { fields, metadata } = table.schema;
  const headings = fields.map(({ name }) => name);
  const index = pandasIndex(headings, table.numRows, metadata.get("pandas"));
  const names = source.choose([...headings, ...index.ranges.map(({ name }) => name)], {
    within: [],
    leading: index.leading,
    marked: markedParameters(table.schema),
    contentOf: (column) => (column < fields.length ? contentOf(arrow, fields[column].type) : "other"),
  });
  checkRows(table.numRows, names, source);
  const columns = names.flatMap((name, column) => {
    const vector: Vector<DataType> | null = table.getChildAt(column);
    if (name === undefined || name === LABEL || vector === null) return [];
    const decode = numberDecoder(arrow, vector.type);
    if (!decode) throw notNumeric(source, name);

    const values = new Float64Array(table.numRows);
    let row = 0;
    for (const cell of vector) {
      values[row] = requireNumber(cell === null ? null : decode(cell), source, name, row);
      row++;
    }
    if (row !== table.numRows) throw new Error(`"${name}" has ${row} of ${table.numRows} rows`);
    return [{ name, values }];
  });
  const labelled = names.includes(LABEL) ? table.getChildAt(names.indexOf(LABEL)) : null;
  return {
    columns: [...columns, ...rangeColumns(index, names.slice(fields.length), table.numRows)],
    labels: labelled
      ? Array.from(labelled, (cell, row) => requireLabel(cell, source, `row ${row + 1}`))
      : undefined,
    notes: [],
  };
}

/** Undefined unless the table is holonom's own. */
export function markedParameters({ fields }: Schema): string[] | undefined {
  const marked = fields.filter(({ metadata }) => metadata.get("holonom.role") === "parameter");
  return marked.length > 0 ? marked.map(({ name }) => name) : undefined;
}

function contentOf(arrow: Arrow, type: DataType): Content {
  const { DataType } = arrow;
  if (DataType.isDictionary(type)) return contentOf(arrow, type.dictionary);
  if (DataType.isUtf8(type) || DataType.isLargeUtf8(type) || DataType.isUtf8View(type)) return "text";
  return DataType.isNull(type) ? "nothing" : "other";
}

/** Undefined unless the type is numeric. Times and dates arrive as numbers too, but in no stated unit. */
function numberDecoder(arrow: Arrow, type: DataType): ((cell: unknown) => unknown) | undefined {
  const { DataType } = arrow;
  if (DataType.isDictionary(type)) return numberDecoder(arrow, type.dictionary);
  if (DataType.isDecimal(type))
    return (words) => Number(`${signedInteger(words as Uint32Array)}e${-type.scale}`);
  return DataType.isFloat(type) || DataType.isInt(type) || DataType.isNull(type) ? (cell) => cell : undefined;
}

/** Two's complement, lowest word first. apache-arrow prints only some widths correctly. */
function signedInteger(words: Uint32Array): bigint {
  let bits = 0n;
  for (let i = words.length - 1; i >= 0; i--) bits = (bits << 32n) | BigInt(words[i]);
  return BigInt.asIntN(32 * words.length, bits);
}

/** apache-arrow ships without codecs. Its registry is global, so any that the application set are put back. */
async function decompressedTable(arrow: Arrow, bytes: Uint8Array, source: TableSource): Promise<Table> {
  const { compressionRegistry, CompressionType } = arrow;
  const { decompressZstd } = await import("hyparquet-compressors");
  const codecs = [
    { type: CompressionType.LZ4_FRAME, sizeOf: lz4FrameSize, decompress: decodeLz4Frame },
    { type: CompressionType.ZSTD, sizeOf: zstdSizeBound, decompress: decompressZstd },
  ].map((codec) => ({ ...codec, before: compressionRegistry.get(codec.type) }));

  let unpacked = 0;
  for (const { type, sizeOf, decompress } of codecs) {
    compressionRegistry.set(type, {
      decode(data) {
        checkUnpackedBytes(unpacked + sizeOf(data), source);
        const buffer = aligned(decompress(data));
        unpacked += buffer.length;
        return buffer;
      },
    });
  }
  try {
    return arrow.tableFromIPC(aligned(bytes));
  } finally {
    for (const { type, before } of codecs) compressionRegistry.set(type, before ?? {});
  }
}

/** Arrow views buffers in place as 64-bit arrays, which must start at a multiple of 8 bytes. */
function aligned(bytes: Uint8Array): Uint8Array {
  return bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
}
