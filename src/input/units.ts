// Units that people write after a number. Nothing is ever converted; these only let an error say what to write.
import { rounded } from "./wording.js";

const PREFIXES = { G: 1e9, M: 1e6, k: 1e3, c: 1e-2, m: 1e-3, u: 1e-6, µ: 1e-6, μ: 1e-6, n: 1e-9, p: 1e-12 };
const PREFIXED = {
  ...Object.fromEntries(
    "m s N Nm Ns Pa J W V A F H K Hz mol rad ohm Ohm Ω".split(" ").map((unit) => [unit, 1]),
  ),
  g: 1e-3,
  L: 1e-3,
  l: 1e-3,
};
const DEGREE = Math.PI / 180;
const OTHERS = {
  ...Object.fromEntries(["deg", "degree", "degrees", "°"].map((unit) => [unit, DEGREE])),
  ...Object.fromEntries(["sec", "second", "seconds"].map((unit) => [unit, 1])),
  ...Object.fromEntries(["h", "hr", "hour", "hours"].map((unit) => [unit, 3600])),
  min: 60,
  day: 86_400,
  days: 86_400,
  rpm: 6 * DEGREE,
  bar: 1e5,
  ft: 0.3048,
  inch: 0.0254,
};

/** The size of each in SI units. */
const UNITS: ReadonlyMap<string, number> = new Map([
  ...Object.entries(PREFIXED).flatMap(([unit, size]) =>
    Object.entries({ "": 1, ...PREFIXES }).map(([prefix, factor]) => [prefix + unit, factor * size] as const),
  ),
  ...Object.entries(OTHERS),
]);

/** A number without its sign, as a pattern. */
export const NUMERAL = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?`;

/** A quantity such as 9.81 m/s^2 in SI units. Undefined unless every word is a unit. */
export function inSiUnits(value: number, units: string): number | undefined {
  let result = value;
  for (const part of units.trim().split(/ ?\* ?| (?!\/)(?<!\/ )| ?(?=\/)/)) {
    const [, divides, unit, power = "1"] = /^(\/ ?)?([\p{L}°]+)(?:\^?(-?\d))?$/u.exec(part) ?? [];
    const size = UNITS.get(unit);
    if (size === undefined) return undefined;
    result *= size ** (Number(power) * (divides ? -1 : 1));
  }
  return rounded(result, 10);
}

/** Units that no error would convert, but that a table may name. */
const FURTHER_UNITS =
  /^([-–—%‰]|1|°?[CFK]|deg ?[CF]|in|lbs?|lbf|kip|psi|ksi|mph|mil|ppm|t|dB|Wh|kWh|Ah|mAh|atm|mbar|yr|d|M|none|unitless)$/;

/** Whether the text under a heading is a unit: one in brackets, or a product of known ones. */
export function isUnit(text: string): boolean {
  if (/^(\[.*\]|\(.*\))$/.test(text)) return true;
  const factors = text
    .replace(/\^\(?-?\d\)?|[⁻¹²³⁴()]|(?<=\p{L})-?\d/gu, " ")
    .trim()
    .split(/[\s*/·⋅.]+|(?<=\p{L})-/u);
  return (
    text !== "n/a" && text !== "N/A" && factors.every((unit) => UNITS.has(unit) || FURTHER_UNITS.test(unit))
  );
}
