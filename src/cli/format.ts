import type { Device } from "../backends/backend.js";

/** Names come from the user's files, and must not be able to drive the terminal. */
const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, "\uFFFD");

export function print(...lines: string[]): void {
  process.stdout.write(`${printable(lines.join("\n"))}\n`);
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) process.stderr.write(`warning: ${printable(warning)}\n`);
}

/** Rows as aligned lines. Columns from `firstNumeric` on are set to the right. */
export function aligned(
  rows: readonly (readonly string[])[],
  firstNumeric = Number.POSITIVE_INFINITY,
): string[] {
  const widths = rows[0].map((_, j) => Math.max(...rows.map((row) => row[j].length)));
  const padded = (cell: string, j: number): string =>
    j >= firstNumeric ? cell.padStart(widths[j]) : cell.padEnd(widths[j]);
  return rows.map((row) => row.map(padded).join("  ").trimEnd());
}

export const whole = (value: number): string => Math.round(value).toLocaleString("en");

export function real(value: number | null, digits = 6): string {
  if (value === null) return "-";
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && (Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e7)
    ? rounded.toExponential()
    : String(rounded);
}

export function duration(seconds: number): string {
  if (seconds < 100) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function deviceKind({ backend, software }: Device): string {
  return backend === "cpu" ? "CPU" : software ? "software WebGPU adapter" : "GPU";
}

export const describeDevice = (device: Device, precision: string, reason: string): string =>
  `${deviceKind(device)} in ${precision} (${device.description}), because ${reason}`;
