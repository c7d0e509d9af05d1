// What pandas records of its index in the metadata of an Arrow or Parquet file.
import { z } from "zod";
import { type Column, LABEL } from "./columns.js";

const rangeSchema = z.object({ name: z.string(), start: z.int(), stop: z.int(), step: z.int() });
const metadataSchema = z.object({ index_columns: z.array(z.unknown()) });

export interface PandasIndex {
  /** The headings of the index. */
  readonly leading: readonly string[];
  /** An index of whole numbers in equal steps has no column. If it has a name, it is taken to follow the last. */
  readonly ranges: readonly z.infer<typeof rangeSchema>[];
}

function indexColumns(metadata: string): unknown[] {
  try {
    return metadataSchema.parse(JSON.parse(metadata)).index_columns;
  } catch {
    return [];
  }
}

/** A range of another length is left over from before the rows were filtered, and pandas ignores it too. */
export function pandasIndex(headings: readonly string[], rows: number, metadata = "{}"): PandasIndex {
  const index = indexColumns(metadata);
  const ranges = index
    .flatMap((entry) => rangeSchema.safeParse(entry).data ?? [])
    .filter(
      ({ name, start, stop, step }) => Math.ceil((stop - start) / step) === rows && !headings.includes(name),
    );
  const stored = index.filter((entry) => typeof entry === "string");
  return { leading: [...stored, ...ranges.map(({ name }) => name)], ranges };
}

/** `names` are those that the ranges were chosen under. */
export const rangeColumns = (
  { ranges }: PandasIndex,
  names: readonly (string | undefined)[],
  rows: number,
): Column[] =>
  ranges.flatMap(({ start, step }, k) => {
    const name = names[k];
    return name && name !== LABEL
      ? { name, values: Float64Array.from({ length: rows }, (_, i) => start + i * step) }
      : [];
  });
