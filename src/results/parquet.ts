import { DataType, type Field, type RecordBatch, type Schema, Table, tableToIPC } from "apache-arrow";
import { ByteWriter, ParquetWriter, type SchemaElement } from "hyparquet-writer";
import { cellGroups } from "./cells.js";

function elementOf({ name, type }: Field): SchemaElement {
  const column = { name, repetition_type: "OPTIONAL" } as const;
  if (DataType.isFloat(type)) return { ...column, type: "DOUBLE" };
  if (DataType.isInt(type)) return { ...column, type: "INT64" };
  if (DataType.isBool(type)) return { ...column, type: "BOOLEAN" };
  return { ...column, type: "BYTE_ARRAY", converted_type: "UTF8" };
}

/** The value of "ARROW:schema", from which readers restore categories and the metadata of fields. */
function encoded(schema: Schema): string {
  const stream = tableToIPC(new Table(schema), "stream");
  // The first message is the schema: a marker, a length, and that many bytes.
  const length = 8 + new DataView(stream.buffer, stream.byteOffset).getInt32(4, true);
  return btoa(Array.from(stream.subarray(0, length), (byte) => String.fromCharCode(byte)).join(""));
}

export async function* parquetChunks(
  schema: Schema,
  batches: AsyncIterable<RecordBatch>,
): AsyncGenerator<Uint8Array> {
  const { fields, metadata } = schema;
  const bytes = new ByteWriter();
  const drained = (): Uint8Array => {
    const chunk = bytes.getBytes().slice();
    bytes.index = 0;
    return chunk;
  };
  const writer = new ParquetWriter({
    writer: bytes,
    schema: [{ name: "schema", num_children: fields.length }, ...fields.map(elementOf)],
    kvMetadata: [...metadata, ["ARROW:schema", encoded(schema)]].map(([key, value]) => ({ key, value })),
  });
  for await (const columns of cellGroups(batches)) {
    // A dictionary of reals would rarely pay, and takes time to try.
    const columnData = fields.map(({ name, type }, j) => ({
      name,
      data: columns[j],
      ...(DataType.isFloat(type) && { encoding: "PLAIN" as const }),
    }));
    await writer.write({ columnData, rowGroupSize: columns[0].length });
    yield drained();
  }
  await writer.finish();
  yield drained();
}
