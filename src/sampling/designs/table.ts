import { suggest } from "../../input/place.js";
import { listOf } from "../distributions/lists.js";
import { readTable } from "../table/parameters.js";
import { type DesignInput, describeVaried, type Members } from "./members.js";

/** One member for each row of a file. */
export async function table({
  varied,
  size,
  file,
  options,
  parameters,
  place,
  readFile,
}: DesignInput): Promise<Members> {
  if (varied.length > 0) {
    throw place
      .at("vary")
      .error(
        'A table design takes all its members from the file, so "vary" cannot be used with it.',
        'Remove "vary", and give each varied parameter a column in the table.',
      );
  }
  const filePlace = place.at("design", "file");
  if (file === undefined) {
    throw filePlace.error("A table design needs a file.", "Name a CSV, .xlsx, Arrow or Parquet file here.");
  }

  const stray = Object.keys(options.columns ?? {}).find((key) => !parameters.includes(key));
  if (stray !== undefined)
    throw place
      .at("design", "columns", stray)
      .error(
        `"${stray}" is not a parameter of the model.`,
        `${suggest(stray, parameters)} Write each entry as parameter: heading.`,
      );

  const { name, bytes } = await readFile(file, filePlace);
  const { columns, labels, notes } = await readTable(bytes, {
    name,
    parameters,
    place: place.at("design"),
    ...options,
  });
  const rows = columns[0].values.length;
  if (size !== undefined && size !== rows) {
    throw place
      .at("design", "size")
      .error(`${name} has ${rows} rows, not ${size}.`, 'Remove "size": every row is a member.');
  }

  return {
    size: rows,
    resolved: options,
    labels,
    notes,
    ...describeVaried(columns.map(({ name, values }) => ({ name, distribution: listOf(values) }))),
    fill(first, count, out) {
      columns.forEach(({ values }, column) => {
        out[column].set(values.subarray(first, first + count));
      });
    },
  };
}
