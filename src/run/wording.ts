import { real } from "../report/numbers.js";

/** With a hyphen for a minus, so that it can be pasted into a study. */
export const rounded = (value: number, digits = 3): string => real(value, digits).replaceAll("−", "-");

export const asCode = (text: string): string => `\`${text}\``;

export const sentences = (...parts: (string | false | undefined)[]): string =>
  parts.filter(Boolean).join(" ");
