import { isUnit } from "../../input/units.js";
import { type CsvHeader, cleanText, type LineSplitter, type TableSource, tableError } from "./columns.js";
import { namedBy } from "./headings.js";
import { readNumeral } from "./numerals.js";

/** A space stands for any run of spaces. Where several fit, as with one column, the first is taken. */
const DELIMITERS = ["\t", ",", ";", "|", " "];
export const LINES_SEARCHED = 100;

/** Finds the header, below any title: the line and delimiter that give the most names of parameters. */
export function findHeader(
  text: string,
  split: LineSplitter,
  parameters: readonly string[],
  source: TableSource,
): CsvHeader {
  const lines = text.split("\n", LINES_SEARCHED);
  const cellsOf = (index: number, delimiter: string): string[] =>
    // NumPy writes its header as a comment.
    split(lines[index].replace(/^#\s*/, ""), delimiter).map(cleanText);
  const indicesBelow = ({ line }: CsvHeader): number[] =>
    [...lines.keys()].filter(
      (index) => index >= line && /[^\s,;|"]/.test(lines[index]) && !lines[index].startsWith("# "),
    );
  const rowsBelow = (header: CsvHeader, count: number): string[][] =>
    indicesBelow(header)
      .slice(0, count)
      .map((index) => cellsOf(index, header.delimiter));
  let best: CsvHeader | undefined;
  let bestScore = 0;

  for (const index of lines.keys()) {
    const readings = DELIMITERS.map((delimiter) => ({
      line: index + 1,
      delimiter,
      headings: delimiter === " " ? withUnitsJoined(cellsOf(index, " ")) : cellsOf(index, delimiter),
    }));
    if (best && bestScore >= 1) {
      const known = knownCells(best, cellsOf(index, best.delimiter), parameters);
      if (known.every((cell) => readNumeral(cell))) break;
      // The unit m is no heading, even if the model has a parameter m.
      if (areUnits(known)) continue;
    }
    const numbers = readings.filter(({ headings }) => isRowOfNumbers(headings));
    // A lone number may be part of a title.
    if (numbers.some(({ headings }) => filled(headings).length > 1)) break;
    if (numbers.length > 0) continue;

    for (const reading of readings) {
      const score = headerScore(reading, parameters, () => rowsBelow(reading, 1));
      const nearerTheData = score === bestScore && score < 1 && reading.line !== best?.line;
      if (score > bestScore || (score > 0 && nearerTheData)) [best, bestScore] = [reading, score];
    }
  }

  if (best) {
    const [below, rows] = [indicesBelow(best), rowsBelow(best, LINES_SEARCHED)];
    if (rows.length > 1 && areUnits(knownCells(best, rows[0], parameters)))
      return { ...best, unitsLine: below[0] + 1, units: rows[0] };
    const hasRowNames = lacksFirstHeading(
      best,
      rows,
      below.map((index) => lines[index]),
    );
    return hasRowNames ? { ...best, headings: ["", ...best.headings] } : best;
  }
  const remedy = "Begin it with a line of parameter names, and give each member a row below.";
  throw tableError(
    source,
    [],
    text.trim() === "" ? "The file is empty." : "The table has no header.",
    remedy,
  );
}

export function filled(cells: readonly string[]): string[] {
  return cells.filter((cell) => cell !== "");
}

function isRowOfNumbers(cells: readonly string[]): boolean {
  return filled(cells).length > 0 && filled(cells).every((cell) => readNumeral(cell));
}

/** Between spaces, "L [mm]" has been cut in two. */
function withUnitsJoined(cells: readonly string[]): string[] {
  const isUnitCell = (cell = ""): boolean => /^(\[.*\]|\(.*\))$/.test(cell);
  return cells.flatMap((cell, k) =>
    k > 0 && isUnitCell(cell) ? [] : isUnitCell(cells[k + 1]) ? `${cell} ${cells[k + 1]}` : cell,
  );
}

/** The cells of a row that lie under the headings of parameters. */
const knownCells = (
  { headings }: CsvHeader,
  cells: readonly string[],
  parameters: readonly string[],
): string[] =>
  headings.flatMap((heading, column) => (namedBy(heading, parameters) ? (cells[column] ?? "") : []));

const areUnits = (cells: readonly string[]): boolean =>
  filled(cells).some((cell) => !/^[-–—1]$/.test(cell)) && filled(cells).every(isUnit);

/** R gives its row names no heading. They are text, or in quotes, or count from 1. A decimal comma also adds a cell. */
function lacksFirstHeading(
  { headings, delimiter }: CsvHeader,
  rows: readonly string[][],
  written: readonly string[],
): boolean {
  const isName = (cell: string, k: number): boolean =>
    /^\s*"\d+"/.test(written[k]) ||
    (cell !== "" && !readNumeral(cell)) ||
    (delimiter !== "," && cell === String(k + 1));
  return (
    rows.length > 0 &&
    rows.every(
      (cells, k) => cells.length === headings.length + 1 && cells.at(-1) !== "" && isName(cells[0], k),
    )
  );
}

/**
 * At least 1 if a heading names a parameter. Below that, a line can still be a misspelt header, and the one
 * with more cells makes for the better message.
 */
function headerScore(header: CsvHeader, parameters: readonly string[], rowsBelow: () => string[][]): number {
  const { delimiter, headings } = header;
  const cells = filled(headings).length;
  const known = headings.filter((heading) => namedBy(heading, parameters)).length;
  const isItsRow = (row: readonly string[]): boolean =>
    [0, 1].includes(row.length - headings.length) &&
    knownCells(header, row.slice(row.length - headings.length), parameters).every((cell) =>
      readNumeral(cell),
    );
  // A title is words between spaces too, and may well mention parameters.
  if (cells === 0 || (delimiter === " " && 2 * known <= cells && !(known > 0 && rowsBelow().some(isItsRow))))
    return 0;
  if (known === 0) return cells > 1 && !headings.some((cell) => readNumeral(cell)) ? 0.5 : 0.25;
  return known + known / cells;
}
