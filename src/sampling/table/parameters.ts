// A parameter table: a column for each varied parameter, and a row for each member.

import { type Place, suggest } from "../../input/place.js";
import { inWords } from "../../input/wording.js";
import {
  type Columns,
  cleanText,
  type HeadingContext,
  LABEL,
  ROW_LABELS,
  type TableSource,
  tableError,
} from "./columns.js";
import { findHeader } from "./csv-header.js";
import { namedBy, ROW_NUMBERS } from "./headings.js";
import { readColumns } from "./read.js";
import { withoutTotals } from "./totals.js";

export interface TableRequest {
  readonly name: string;
  readonly parameters: readonly string[];
  /** The study's `design`. */
  readonly place: Place;
  /** The heading of each parameter's column, if the study chooses them. */
  readonly columns?: Readonly<Record<string, string>>;
}

/** Our own members, also once a program has dropped their metadata, have these beside parameters and outputs. */
const OWN_COLUMNS = ["member", "status", "t_reached", "steps", "solver"];

/** What to do with each column that names no parameter: it is passed over, or the first of text gives the labels. */
function withOtherColumns(
  headings: readonly string[],
  names: readonly (string | undefined)[],
  { within, leading = [], contentOf }: HeadingContext,
  parameters: readonly string[],
  source: TableSource,
): (string | undefined)[] {
  // Dakota's second column names the interface, and is the same in every row.
  const isDakota = (column: number): boolean =>
    column === 1 && headings[1] === "interface" && /eval_id/.test(headings[0]);
  const texts = [...names.keys()].filter(
    (column) => !names[column] && contentOf(column) === "text" && !isDakota(column),
  );
  for (const [column, heading] of headings.entries()) {
    const numbersRows =
      heading === "" || ROW_LABELS.test(heading) || ROW_NUMBERS.test(heading) || leading.includes(heading);
    if (names[column] || numbersRows || contentOf(column) !== "other") continue;
    throw tableError(
      source,
      [...within, `column ${column + 1}`],
      `The model has no parameter "${heading}".`,
      `${suggest(heading, parameters)} Delete any column of numbers that is not a parameter, or choose the columns with design.columns.`,
    );
  }
  const label = texts.find((column) => leading.includes(headings[column])) ?? texts[0];
  return names.map((name, column) => (column === label ? LABEL : name));
}

/** Reads at least one column and one row. */
export async function readTable(
  bytes: Uint8Array,
  { name, parameters, place, columns }: TableRequest,
): Promise<Columns> {
  const chosen =
    columns &&
    Object.entries(columns).map(([parameter, heading]) => ({ parameter, heading: cleanText(heading) }));
  const wanted = chosen?.map(({ heading }) => heading) ?? parameters;
  const notes: string[] = [];

  function choose(written: readonly string[], context: HeadingContext): (string | undefined)[] {
    const headings = written.map(cleanText);
    const marked = chosen ? undefined : context.marked;
    const found = headings.map((heading) =>
      marked && !marked.includes(heading) ? undefined : namedBy(heading, wanted),
    );
    const names = found.map((named) => named?.name);
    const refuse = (column: number, problem: string, remedy: string) =>
      tableError(source, [...context.within, `column ${column + 1}`], problem, remedy);
    for (const [column, own] of names.entries()) {
      if (own !== undefined && names.indexOf(own) < column)
        throw refuse(
          column,
          `"${own}" is also the heading of column ${names.indexOf(own) + 1}.`,
          "Keep one column for each parameter.",
        );
      if (own === undefined && marked?.includes(headings[column]))
        throw refuse(
          column,
          `The model has no parameter "${headings[column]}".`,
          "Choose the columns with design.columns.",
        );
    }
    const units = found.flatMap((named, column) => {
      const unit = named?.unit ?? context.units?.[column];
      return named && unit ? `${named.name} in ${unit}` : [];
    });
    if (units.length > 0)
      notes.push(
        `${name} gives units: ${inWords(units)}. They are not converted, so the model must use the same.`,
      );

    const missing = chosen?.find(({ heading }) => !names.includes(heading));
    if (missing)
      throw place
        .at("columns", missing.parameter)
        .error(
          `${name} has no column "${missing.heading}".`,
          suggest(missing.heading, headings.filter(Boolean)),
        );
    if (chosen) return names;
    if (marked || OWN_COLUMNS.every((own) => headings.includes(own)))
      return names.map((own, column) => (headings[column] === LABEL ? LABEL : own));
    return withOtherColumns(headings, names, context, parameters, source);
  }

  const source: TableSource = {
    name,
    place: place.at("file"),
    row: "member",
    passesOverUnnamed: chosen !== undefined,
    wants: (heading) => namedBy(heading, wanted) !== undefined,
    findHeader: (text, split) => findHeader(text, split, wanted, source),
    choose,
  };
  const table = await readColumns(bytes, source);
  if (table.columns.length === 0)
    throw tableError(
      source,
      [],
      "No column is named after a parameter.",
      "Head each column with a parameter's name.",
    );
  if (table.columns[0].values.length === 0)
    throw tableError(source, [], "The table has no rows.", "Add a row for each member.");
  const renamed = chosen?.flatMap(({ parameter, heading }) =>
    table.columns
      .filter((column) => column.name === heading)
      .map(({ values }) => ({ name: parameter, values })),
  );
  return withoutTotals(
    { ...table, columns: renamed ?? table.columns, notes: [...notes, ...table.notes] },
    name,
  );
}
