// How a heading names a column: with or without a unit after it.
import { isUnit } from "../../input/units.js";
import { headingNamed } from "./columns.js";
import { readNumeral } from "./numerals.js";

export interface Named {
  readonly name: string;
  readonly unit?: string;
}

/** As in "L [mm]", "L (mm)", "L / mm", "L, mm" and "L in mm". x(0) is no unit. */
function withoutUnit(heading: string): Named | undefined {
  const [, name, unit] = /^(.*?\S) ?(?:\[(?=.*\]$)|\((?=.*\)$))(.*).$/.exec(heading) ?? [];
  if (name !== undefined) return unit === "1" || !readNumeral(unit) ? { name, unit } : undefined;
  const [, before, after] = /^(.*?\S)(?: \/ |, | in )(.+)$/.exec(heading) ?? [];
  return before !== undefined && isUnit(after) ? { name: before, unit: after } : undefined;
}

/** Which of the names a heading is, if any. */
export function namedBy(heading: string, names: readonly string[]): Named | undefined {
  const whole = headingNamed(heading, names);
  if (whole !== undefined) return { name: whole };
  const parts = heading.length < 200 ? withoutUnit(heading) : undefined;
  const name = parts && headingNamed(parts.name, names);
  return name === undefined ? undefined : { name, unit: parts?.unit };
}

/** The usual headings of row numbers. Dakota writes the last. */
export const ROW_NUMBERS = /^(id|run|case|member|%?eval_id)$/i;
