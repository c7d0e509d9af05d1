import { type InputError, type Place, suggest } from "../../input/place.js";

/** The file being read, and what its columns may be called. */
export interface TableSource {
  readonly name: string;
  readonly parameters: readonly string[];
  /** The key that names the file. */
  readonly place: Place;
}

export interface Column {
  readonly name: string;
  /** All finite. */
  readonly values: Float64Array;
}

export interface ParameterTable {
  readonly columns: readonly Column[];
  readonly notes: readonly string[];
}

/** An error such as `runs.csv, line 3, column "L": …`, where `within` holds the parts after the name. */
export function tableError(
  source: TableSource,
  within: readonly string[],
  problem: string,
  remedy: string,
): InputError {
  return source.place.error(`${[source.name, ...within].join(", ")}: ${problem}`, remedy);
}

export const FILL_OR_DELETE = "Give it a number, or delete the row.";

/** Text without the spaces and invisible marks that come along when it is pasted. */
export function cleanText(text: string): string {
  return text.replace(/[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]/g, "").trim();
}

/** The parameter a heading names. Look-alikes, such as the micro sign and mu, count as the same. */
export function parameterNamed(heading: string, parameters: readonly string[]): string | undefined {
  if (parameters.includes(heading)) return heading;
  const normal = heading.normalize("NFKC");
  return parameters.find((name) => name.normalize("NFKC") === normal);
}

/** The headings under which pandas saves its row labels. */
const ROW_LABELS = /^(Unnamed: 0(\.\d+)?|__index_level_\d+__|index)$/;

/** The parameter of each column; undefined for row labels and for a column without a heading. */
export function matchHeadings(
  headings: readonly string[],
  source: TableSource,
  within: readonly string[],
): (string | undefined)[] {
  const names: (string | undefined)[] = [];
  for (const heading of headings.map(cleanText)) {
    const name = parameterNamed(heading, source.parameters);
    const where = [...within, `column ${names.length + 1}`];
    if (name === undefined && heading !== "" && !ROW_LABELS.test(heading)) {
      const problem = `The model has no parameter "${heading}".`;
      throw tableError(
        source,
        where,
        problem,
        `${suggest(heading, source.parameters)} Delete any column that is not a parameter.`,
      );
    }
    if (name !== undefined && names.includes(name)) {
      const problem = `"${name}" is also the heading of column ${names.indexOf(name) + 1}.`;
      throw tableError(source, where, problem, "Keep one column for each parameter.");
    }
    names.push(name);
  }
  return names;
}

/** A value from a typed file, which must be a finite number. `row` counts from 0. */
export function requireNumber(value: unknown, source: TableSource, name: string, row: number): number {
  if (typeof value === "number" && Number.isFinite(value)) return value;
  if (typeof value === "bigint") return Number(value);
  const where = [`row ${row + 1}`, `column "${name}"`];
  if (value === null || value === undefined)
    throw tableError(source, where, "The value is missing.", FILL_OR_DELETE);
  if (typeof value === "number") throw tableError(source, where, `The value is ${value}.`, FILL_OR_DELETE);
  throw notNumeric(source, name);
}

export function notNumeric(source: TableSource, name: string): InputError {
  return tableError(
    source,
    [`column "${name}"`],
    "Its type is not numeric.",
    "Save it as floats or integers.",
  );
}
