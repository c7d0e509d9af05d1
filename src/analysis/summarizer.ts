// The contract of a summary: plain data of bounded size about a range of members, which merges with that of the next range.
import type { Rows } from "../results/rows.js";

/** Members that are summarized in one go. Chunks are fixed by the study, and only the last may be short. */
export interface Chunk {
  readonly first: number;
  readonly end: number;
  readonly rows: Rows;
}

/** A summary is sent between threads and stored, so its keys are part of the format. */
export interface Summarizer<Summary> {
  /** The summary shares no memory with the rows. */
  of(chunk: Chunk): Summary;
  /** Changes neither. It need not be associative, since the order of the merges is fixed. */
  merge(earlier: Summary, later: Summary): Summary;
}

export type SummaryOf<Made> = Made extends Summarizer<infer Summary> ? Summary : undefined;

/** Several summaries as one, by name. */
export function combined<Parts extends Record<string, Summarizer<unknown> | undefined>>(
  parts: Parts,
): Summarizer<{ readonly [Name in keyof Parts]: SummaryOf<Parts[Name]> }> {
  type Whole = { readonly [Name in keyof Parts]: SummaryOf<Parts[Name]> };
  const each = (make: (part: Summarizer<unknown>, name: string) => unknown): Whole =>
    Object.fromEntries(
      Object.entries(parts).flatMap(([name, part]) => (part ? [[name, make(part, name)]] : [])),
    ) as Whole;
  return {
    of: (chunk) => each((part) => part.of(chunk)),
    merge: (earlier, later) => each((part, name) => part.merge(earlier[name], later[name])),
  };
}
