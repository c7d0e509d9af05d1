export type DecimalMark = "." | ",";

export interface Numeral {
  readonly value: number;
  /** The decimal mark that this spelling was read with, if it shows one. */
  readonly mark: DecimalMark | undefined;
  /** Whether the mark could as well separate thousands, as in 1,234. */
  readonly ambiguous: boolean;
}

const PLAIN = /^[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?$/i;
const DECIMALS_OR_THOUSANDS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
/** Whole part, its separator of thousands, then a different mark and the decimals. */
const GROUPED = /^([+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?$/;
/** The minus sign, and the hyphens and dashes that stand in for it in typeset text. */
const MINUS_SIGNS = /[\u2010-\u2013\u2212]/g;

/** Reads a decimal number as people write it. Unlike `Number`, it takes neither "" nor "0x10" for one. */
export function readNumeral(text: string): Numeral | undefined {
  return readPlain(text) ?? readTypeset(text.replace(MINUS_SIGNS, "-")) ?? readPercentage(text);
}

function readPercentage(text: string): Numeral | undefined {
  const numeral = text.endsWith("%")
    ? readTypeset(text.slice(0, -1).trimEnd().replace(MINUS_SIGNS, "-"))
    : undefined;
  if (!numeral) return undefined;
  // Moving the exponent gives the double nearest to 0.007 for 0.7%, which a division would miss.
  const [digits, exponent] = numeral.value.toExponential().split("e");
  return { ...numeral, value: Number(`${digits}e${Number(exponent) - 2}`) };
}

function readPlain(text: string): Numeral | undefined {
  if (!PLAIN.test(text)) return undefined;
  const mark = text.includes(".") ? "." : text.includes(",") ? "," : undefined;
  const value = Number(mark === "," ? text.replace(",", ".") : text);
  return { value, mark, ambiguous: DECIMALS_OR_THOUSANDS.test(text) };
}

function readTypeset(text: string): Numeral | undefined {
  const plain = readPlain(text);
  const match = GROUPED.exec(text);
  if (plain || !match) return plain;
  const [, whole, separator, written, decimals = ""] = match;
  const mark =
    written === "," || separator === "." ? "," : written === "." || separator === "," ? "." : undefined;
  return { value: Number(`${whole.replaceAll(separator, "")}.${decimals}`), mark, ambiguous: false };
}
