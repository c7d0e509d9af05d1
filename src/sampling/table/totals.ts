// A spreadsheet often ends with a row of totals, which is no member.
import type { Columns } from "./columns.js";

const TOTAL = /^((grand |sub)?totals?|sum|summe|somme|suma|gesamt|Σ):?$/iu;
/** A total may have been saved with fewer digits than its parts. */
const ROUNDING = 1e-3;
/** With fewer rows or columns, as in 1, 2, 3, a row may be the sum of those above it by chance. */
const [FEWEST_ROWS, FEWEST_COLUMNS] = [4, 2];

function addsUp(values: Float64Array): boolean {
  let [sum, size] = [0, 0];
  for (const value of values.subarray(0, -1)) [sum, size] = [sum + value, size + Math.abs(value)];
  return Math.abs(values[values.length - 1] - sum) <= ROUNDING * size;
}

/** A last row that is called a total is left out. One that only adds up is kept. Either gets a note. */
export function withoutTotals(table: Columns, name: string): Columns {
  const { columns, labels, lines, notes } = table;
  const rows = columns[0].values.length;
  const label = labels?.at(-1) ?? "";
  if (rows > 1 && TOTAL.test(label))
    return {
      columns: columns.map((column) => ({ ...column, values: column.values.subarray(0, -1) })),
      labels: labels?.slice(0, -1),
      lines: lines?.subarray(0, -1),
      notes: [
        ...notes,
        `The last row of ${name} is called "${label}", so it is no member. To run it, give it another label.`,
      ],
    };
  if (rows < FEWEST_ROWS || columns.length < FEWEST_COLUMNS || !columns.every(({ values }) => addsUp(values)))
    return table;
  const note = `The last row of ${name} is the sum of those above it, and was run as a member. If it is a row of totals, delete it.`;
  return { ...table, notes: [...notes, note] };
}
