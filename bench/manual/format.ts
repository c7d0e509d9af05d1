import { median } from "../harness/statistics.js";

/** To two digits. */
export const figure = (value: number): string =>
  value.toLocaleString("en", { minimumSignificantDigits: 2, maximumSignificantDigits: 2 });

/** The median, and the range if there is more than one value. */
export function spread(values: readonly number[]): string {
  if (values.length < 2) return values.map(figure).join();
  return `${figure(median(values))} (${figure(Math.min(...values))}–${figure(Math.max(...values))})`;
}

export function markdownTable(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const widths = head.map((title, k) => Math.max(3, title.length, ...rows.map((row) => row[k].length)));
  return [head, widths.map((width) => "-".repeat(width)), ...rows]
    .map((row) => `| ${row.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`)
    .join("\n");
}
