// Reading the rows of findings.
import type { Row } from "../analysis/analysis.js";

/** NaN for a null, which every plot leaves out. */
export const numberIn = (row: Row | undefined, column: string): number => Number(row?.[column] ?? Number.NaN);

export const textIn = (row: Row, column: string): string => String(row[column] ?? "");

/** In order of first appearance. */
export function groupedBy(rows: readonly Row[], column: string): [string, Row[]][] {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const key = textIn(row, column);
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return [...groups];
}

/** Largest first, without the rows that have no value. */
export const ranked = (rows: readonly Row[], index: string): Row[] =>
  rows
    .filter((row) => row.index === index && Number.isFinite(numberIn(row, "value")))
    .sort((a, b) => numberIn(b, "value") - numberIn(a, "value"));

export const isApproximate = (row: Row): boolean => row._note === "approximate";
