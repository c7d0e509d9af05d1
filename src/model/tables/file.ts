// Reads a table's points from two columns of a file.
import { type Place, suggest } from "../../input/place.js";
import {
  cleanText,
  headingNamed,
  ROW_LABELS,
  type TableSource,
  tableError,
} from "../../sampling/table/columns.js";
import { readColumns } from "../../sampling/table/read.js";
import { findPointsHeader } from "./csv-layout.js";
import { checkPoints, type Points } from "./points.js";
import type { TableSpec } from "./schema.js";

const AXES = ["x", "y"] as const;
const NAME_BOTH = "Name the two columns with `x` and `y`.";

/** The columns that `x` and `y` default to, in order. `leading` are those of an index that is stored last. */
function defaultColumns(headings: readonly string[], leading: readonly string[]): number[] {
  const all = [...headings.keys()];
  const order = [...new Set([...all.filter((k) => leading.includes(headings[k])), ...all])];
  // A heading "index" is pandas' only if two columns are left without it.
  const isLabel = (k: number): boolean =>
    headings[k] === "" || (ROW_LABELS.test(headings[k]) && (headings[k] !== "index" || headings.length > 2));
  const first = order.findIndex((k) => !isLabel(k));
  return first < 0 ? [] : order.slice(first);
}

export async function readPoints(
  { name, bytes }: { readonly name: string; readonly bytes: Uint8Array },
  spec: TableSpec,
  place: Place,
  warn: (message: string) => void,
): Promise<Points> {
  const given = AXES.map((axis) => (spec[axis] === undefined ? undefined : cleanText(spec[axis])));
  let chosen: readonly number[] = [];

  function named(wanted: string, axis: string, headings: readonly string[]): number {
    const known = headings.filter((heading) => heading !== "");
    const heading = headingNamed(wanted, known);
    if (known.length === 0)
      throw place
        .at(axis)
        .error(`${name} has no header.`, "Add one, or remove `x` and `y` to use its first two columns.");
    if (heading === undefined)
      throw place.at(axis).error(`${name} has no column "${wanted}".`, suggest(wanted, known));
    if (headings.indexOf(heading) !== headings.lastIndexOf(heading))
      throw place.at(axis).error(`${name} has two columns "${heading}".`, "Rename one of them.");
    return headings.indexOf(heading);
  }

  const source: TableSource = {
    name,
    place: place.at("file"),
    row: "point",
    passesOverUnnamed: true,
    wants: (heading) => given.every((wanted) => wanted === undefined) || given.includes(heading),
    findHeader: (text, split) => findPointsHeader(text, split, given, source, warn),
    choose(written, { within, leading = [], unheaded }) {
      const headings = written.map(cleanText);
      const defaults = unheaded ?? defaultColumns(headings, leading);
      chosen = AXES.map((axis, k) =>
        given[k] === undefined ? defaults[k] : named(given[k], axis, headings),
      );
      if (chosen.some((column) => column === undefined)) {
        const remedy = "Give it a column of abscissae and one of values, each with a heading.";
        throw tableError(
          source,
          within,
          "The table has fewer than two columns, apart from row labels.",
          remedy,
        );
      }
      if (chosen[0] === chosen[1])
        throw place.error(`Both x and y are the column "${headings[chosen[0]]}" of ${name}.`, NAME_BOTH);
      if (given[0] === undefined && headings[0] === "index" && chosen[0] !== 0)
        warn(`The column "index" of ${name} was taken for row labels. ${NAME_BOTH}`);
      return headings.map((heading, column) => (chosen.includes(column) ? heading : undefined));
    },
  };

  const { columns, lines, notes } = await readColumns(bytes, source);
  for (const note of notes) warn(note);
  // The columns come in the file's order.
  const [x, y] = (chosen[0] < chosen[1] ? columns : columns.toReversed()).map(({ values }) => values);
  return checkPoints({ x, y }, (point, problem, remedy) => {
    const within = point === undefined ? [] : [lines ? `line ${lines[point]}` : `row ${point + 1}`];
    return tableError(source, within, problem, remedy);
  });
}
