import type { RecordBatch, Schema } from "apache-arrow";
import type { DesignSpec, VarySpec } from "../sampling/schema.js";

/** The rows that some consecutive members add to the tables. */
export interface ResultBatch {
  /** In a convergence study, each member has a row for every level, one after the other. */
  readonly members: RecordBatch;
  /** Present if the study has `record`. */
  readonly trajectories?: RecordBatch;
  /** Present in a convergence study: what the levels are compared with, as a row of `members` for each member. */
  readonly reference?: RecordBatch;
}

/** The keys of a resolved study that analyses read. */
export interface StoredStudy {
  readonly description?: string;
  readonly vary?: VarySpec;
  readonly design: DesignSpec;
  readonly convergence?: unknown;
}

/** What a study's tables hold. It follows from their schemas, so stored results can be analysed again. */
export interface Description {
  readonly study: StoredStudy;
  readonly varied: readonly string[];
  readonly outputs: readonly string[];
  /** The outputs that are 1 or 0, whose mean is a probability. */
  readonly comparisons: readonly string[];
  readonly recorded: readonly string[];
}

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
  };
}
