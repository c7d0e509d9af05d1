// hyparquet allocates whatever a page's header or a run's length says. So these are read first, and held
// against the rows that the file declares.
import type { ColumnMetaData, Compressors, PageHeader, RowGroup, SchemaElement } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { decompressPage } from "hyparquet/src/datapage.js";
import { readVarInt } from "hyparquet/src/thrift.js";

export interface Page {
  readonly header: PageHeader;
  readonly stored: Uint8Array;
  readonly codec: ColumnMetaData["codec"];
}

const readerOf = ({ buffer, byteOffset, byteLength }: Uint8Array) => ({
  view: new DataView(buffer, byteOffset, byteLength),
  offset: 0,
});

/** The pages of a column that is not nested, in one group of rows. */
export function pagesOf(file: Uint8Array, group: RowGroup, heading: string): Page[] {
  const rows = Number(group.num_rows);
  const pages: Page[] = [];
  for (const { meta_data: chunk } of group.columns) {
    if (chunk?.path_in_schema[0] !== heading) continue;
    const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    const bytes = file.subarray(start, start + Number(chunk.total_compressed_size));
    const reader = readerOf(bytes);
    for (let left = rows; left > 0 && reader.offset < bytes.length - 1; ) {
      const header = parquetHeader(reader);
      const { compressed_page_size: length, uncompressed_page_size: unpacked } = header;
      const values = (header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0;
      const nulls = header.data_page_header_v2?.num_nulls ?? 0;
      const entries = header.dictionary_page_header?.num_values ?? 0;
      if (!(Math.min(length, unpacked, values, nulls) >= 0) || values > left || entries > 8 * unpacked)
        throw new Error(`a page of "${heading}" does not fit its ${rows} rows`);
      pages.push({
        header,
        stored: bytes.subarray(reader.offset, reader.offset + length),
        codec: chunk.codec,
      });
      reader.offset += length;
      left -= values;
    }
  }
  return pages;
}

/** In Parquet's hybrid encoding, a run repeats one value or packs groups of eight. Only the latter may be padded. */
function checkRuns(bytes: Uint8Array, bitWidth: number, values: number): void {
  const reader = readerOf(bytes);
  for (let left = values; left > 0 && reader.offset < bytes.length; ) {
    const header = readVarInt(reader);
    const [isPacked, count] = [header & 1, header >>> 1];
    if (!isPacked && count > left) throw new Error("a run is longer than its page");
    reader.offset += isPacked ? count * bitWidth : Math.ceil(bitWidth / 8);
    left -= isPacked ? 8 * count : count;
  }
}

/** Checks the runs that say which values are present, and those of indices into a dictionary. */
export function checkPageRuns(
  { header, stored, codec }: Page,
  { repetition_type }: SchemaElement,
  compressors: Compressors,
): void {
  const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = header;
  const data = first ?? second;
  const isOptional = repetition_type !== "REQUIRED";
  const isIndexed = data !== undefined && /DICTIONARY|RLE/.test(data.encoding);
  if (!data || !(isOptional || isIndexed)) return;

  let levels: Uint8Array;
  let indices: Uint8Array;
  if (second) {
    // Version 2 keeps its levels outside what is compressed.
    const end = second.repetition_levels_byte_length + second.definition_levels_byte_length;
    levels = stored.subarray(second.repetition_levels_byte_length, end);
    indices = stored.subarray(end);
    if (isIndexed && second.is_compressed !== false && size > end)
      indices = decompressPage(indices, size - end, codec, compressors);
  } else {
    const page = decompressPage(stored, size, codec, compressors);
    levels = page.subarray(4);
    indices = isOptional ? levels.subarray(readerOf(page).view.getUint32(0, true)) : page;
  }
  if (isOptional) checkRuns(levels, 1, data.num_values);
  if (isIndexed) checkRuns(indices.subarray(1), indices[0], data.num_values);
}
