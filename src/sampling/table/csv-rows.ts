import type { InputError } from "../../input/place.js";
import type { HeadingContext } from "./columns.js";
import {
  type Columns,
  type CsvHeader,
  cleanText,
  FILL_OR_DELETE,
  LABEL,
  requireLabel,
  type TableSource,
  tableError,
} from "./columns.js";
import { type DecimalMark, readNumeral } from "./numerals.js";

interface Cell {
  readonly line: number;
  /** Counts from 0. */
  readonly column: number;
  readonly text: string;
}

const isNumeric = (name: string | undefined): name is string => name !== undefined && name !== LABEL;

/** Turns the lines below a header into columns of numbers. */
export class CsvRows {
  private readonly names: readonly (string | undefined)[];
  private readonly values: readonly Float64Array[];
  private readonly lines: Uint32Array;
  private readonly labels: string[] = [];
  private readonly unnamedText: readonly boolean[];
  private count = 0;
  /** Decimal marks that some cell has used beyond doubt. */
  private readonly provenMarks = new Set<DecimalMark>();
  /** For each mark, the first cell in which it could also separate thousands. */
  private readonly doubtfulMarks = new Map<DecimalMark, Cell>();
  /** The first skipped line that may be a row with its values missing. */
  private gap: { readonly line: number; readonly rowsAbove: number } | undefined;

  constructor(
    private readonly header: CsvHeader,
    size: { readonly lines: number; readonly characters: number },
    private readonly source: TableSource,
    contentOf: HeadingContext["contentOf"],
  ) {
    this.unnamedText = header.headings.map((heading, column) => !heading && contentOf(column) === "text");
    const { headings, line, unheaded, units } = header;
    this.names = source.choose(headings, {
      within: unheaded ? [] : [`line ${line}`],
      unheaded,
      units,
      contentOf,
    });
    // A cell takes at least a digit and a separator.
    const read = this.names.filter(isNumeric).length;
    const capacity = Math.min(size.lines, Math.ceil((size.characters + 1) / (2 * Math.max(1, read))));
    this.lines = new Uint32Array(capacity);
    this.values = this.names.map((name) => new Float64Array(isNumeric(name) ? capacity : 0));
  }

  /** Takes the cells of one line, and the line as it was written. */
  add(rawCells: readonly string[], content: string, line: number): void {
    const { headings } = this.header;
    const cells = rawCells.map(cleanText);

    // A lone "" is how pandas writes a missing value in a table of one column.
    if (cells.every((text) => text === "") && content !== '""') {
      const mayBeRow = this.count > 0 && cells.length === headings.length;
      if (mayBeRow) this.gap ??= { line, rowsAbove: this.count };
      return;
    }
    // Files joined end to end repeat their header.
    if (cells.length === headings.length && cells.every((text, column) => text === headings[column])) return;

    // Between spaces an empty cell leaves no trace, and the cells after it would move to other columns.
    const skipsSome = this.source.passesOverUnnamed || !this.names.every(isNumeric);
    if (skipsSome && this.header.delimiter === " " && cells.length < headings.length) {
      const problem = `This row has ${cells.length} of ${headings.length} cells.`;
      throw tableError(this.source, [`line ${line}`], problem, "Fill it, or separate the cells with commas.");
    }

    for (let column = 0; column < Math.max(cells.length, headings.length); column++) {
      const cell = { line, column, text: cells[column] ?? "" };
      if (this.names[column] === LABEL)
        this.labels.push(requireLabel(cell.text, this.source, `line ${line}`));
      else if (this.names[column] !== undefined) this.values[column][this.count] = this.readNumber(cell);
      else if (cell.text !== "" && !headings[column]) this.checkUnnamed(cell);
    }
    this.lines[this.count++] = line;
  }

  finish(): Columns {
    const { source, count, gap } = this;
    for (const [mark, cell] of this.doubtfulMarks) {
      if (this.isDecimalMark(mark)) continue;
      const [whole, decimals] = [cell.text.replace(mark, ""), cell.text.replace(mark, ".")];
      const remedy = `Save the file without separators of thousands. If this is a decimal mark, add a digit: ${cell.text}0.`;
      throw this.error(cell, `"${cell.text}" could mean ${whole} or ${decimals}.`, remedy);
    }

    const notes: string[] = [];
    if (gap && gap.rowsAbove < count) {
      notes.push(
        `${source.name} has empty rows, the first on line ${gap.line}. They are not ${source.row}s.`,
      );
    }
    if (this.names.length === 1 && (this.provenMarks.has(",") || this.doubtfulMarks.has(","))) {
      notes.push(`${source.name} has one heading, so its commas were read as decimal marks.`);
    }
    const columns = this.names.flatMap((name, column) =>
      isNumeric(name) ? [{ name, values: this.values[column].subarray(0, count) }] : [],
    );
    const labels = this.names.includes(LABEL) ? this.labels : undefined;
    return { columns, labels, lines: this.lines.subarray(0, count), notes };
  }

  private readNumber(cell: Cell): number {
    const { text } = cell;
    if (text === "") throw this.error(cell, "The cell is empty.", FILL_OR_DELETE);
    const numeral = readNumeral(text);
    if (!numeral || !Number.isFinite(numeral.value)) {
      const remedy = "Write a plain number such as -1.5 or 2e-3, with no unit, or delete the row.";
      throw this.error(cell, `"${text}" is not a finite number.`, remedy);
    }

    const { value, mark, ambiguous } = numeral;
    if (mark && !ambiguous) this.provenMarks.add(mark);
    else if (mark && !this.doubtfulMarks.has(mark)) this.doubtfulMarks.set(mark, cell);
    return value;
  }

  /** A value under no heading is allowed only in a column of text, or as a whole number in the first column. */
  private checkUnnamed(cell: Cell): void {
    if (this.source.passesOverUnnamed && cell.column < this.header.headings.length) return;
    if (this.unnamedText[cell.column]) return;
    if (cell.column === 0 && Number.isInteger(readNumeral(cell.text)?.value ?? 0)) return;
    const commaHint =
      this.header.delimiter === "," ? " If commas mark decimals, separate cells with semicolons." : "";
    const naming = this.header.unheaded
      ? "Add a line of headings"
      : `Name the column on line ${this.header.line}`;
    const remedy = `${naming}, or delete the value.${commaHint}`;
    throw this.error(cell, `"${cell.text}" is under no heading.`, remedy);
  }

  /** The other cells settle it. If they are silent, semicolons go with decimal commas and the rest with points. */
  private isDecimalMark(mark: DecimalMark): boolean {
    if (this.provenMarks.size > 0) return this.provenMarks.size === 1 && this.provenMarks.has(mark);
    return mark === (this.header.delimiter === ";" ? "," : ".");
  }

  private error({ line, column }: Cell, problem: string, remedy: string): InputError {
    const name = this.names[column];
    const where = [`line ${line}`, `column ${name ? `"${name}"` : column + 1}`];
    return tableError(this.source, where, problem, remedy);
  }
}
