import type { RecordBatch, Schema } from "apache-arrow";
import type { DesignSpec, VarySpec } from "../sampling/schema.js";
import type { Tables } from "./rows.js";

/** The rows that some consecutive members add to the tables. */
export type ResultBatch = Tables<RecordBatch>;

/** The keys of a resolved study that analyses read. */
export interface StoredStudy {
  readonly description?: string;
  readonly vary?: VarySpec;
  readonly design: DesignSpec;
  readonly convergence?: unknown;
  readonly record?: { readonly members?: number };
  readonly audit?: number;
  readonly keep?: number;
  readonly spec?: Readonly<Record<string, { readonly min?: number; readonly max?: number }>>;
}

/** What a study's tables hold. It follows from their schemas, so stored results can be analysed again. */
export interface Description {
  readonly study: StoredStudy;
  readonly varied: readonly string[];
  readonly outputs: readonly string[];
  /** The outputs that are 1 or 0, whose mean is a probability. */
  readonly comparisons: readonly string[];
  readonly recorded: readonly string[];
  /** The rows that one member has in `trajectories`, at most. */
  readonly mostRecords: number;
}

/** The key of the metadata of `t` that gives `mostRecords`, and a guess for tables that lack it. */
export const MOST_RECORDS = "holonom.most_rows";
const USUAL_RECORDS = 256;

/** The key of a field's metadata that says what the user's column is. */
export const ROLE = "holonom.role";
export type Role = "parameter" | "output" | "comparison" | "recorded";

export function describe(members: Schema, trajectories?: Schema): Description {
  const named = (schema: Schema | undefined, ...roles: Role[]): string[] =>
    schema?.fields
      .filter(({ metadata }) => roles.includes(metadata.get(ROLE) as Role))
      .map(({ name }) => name) ?? [];
  return {
    study: JSON.parse(members.metadata.get("holonom.study") ?? "{}"),
    varied: named(members, "parameter"),
    outputs: named(members, "output", "comparison"),
    comparisons: named(members, "comparison"),
    recorded: named(trajectories, "recorded"),
    mostRecords: trajectories
      ? Number(
          trajectories.fields.find(({ name }) => name === "t")?.metadata.get(MOST_RECORDS) ?? USUAL_RECORDS,
        )
      : 0,
  };
}
