// Characters that arrive by pasting from a paper, a web page or a word processor.

const OPERATORS: Readonly<Record<string, string>> = {
  "×": "*",
  "·": "*",
  "⋅": "*",
  "∗": "*",
  "÷": "/",
  "≤": "<=",
  "≥": ">=",
  "≠": "!=",
};
const MINUS_SIGNS = /[\u2010-\u2013\u2212]/g;
const SUPERSCRIPTS = /[⁺⁻]?[⁰¹²³⁴-⁹]+/g;
const INVISIBLE = /[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]/g;
const FIXED_SPACES = /[\u00a0\u2007\u2009\u202f]/g;

/** Text without invisible marks, in which whatever looks like a space is one. */
export const withPlainSpaces = (text: string): string =>
  text.replace(INVISIBLE, "").replace(FIXED_SPACES, " ");

/** Typeset arithmetic as it would be typed. */
export function asTyped(text: string): string {
  return withPlainSpaces(text)
    .replace(SUPERSCRIPTS, (power) => `^${power.normalize("NFKC")}`)
    .replace(MINUS_SIGNS, "-")
    .replace(/[^\0-\x7f]/g, (character) => OPERATORS[character] ?? character);
}

const NUMBER = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:e([+-]?\d+)| ?\* ?10\^([+-]?\d+))?$/i;

/** The value of a typeset number, such as −1, 1e−6 or 2×10⁻³. */
export function pastedNumber(text: string): number | undefined {
  const typed = asTyped(text);
  const match = typed === text ? null : NUMBER.exec(typed);
  return match ? Number(`${match[1]}e${match[2] ?? match[3] ?? 0}`) : undefined;
}
