// The conveniences of `vary`: constants such as -pi, patterns and tolerances. The resolved study has none of them left.
import { toleranceIn } from "../input/numbers.js";
import { type Place, suggest } from "../input/place.js";
import { isMapping } from "../input/validate.js";
import { inWords, rounded } from "../input/wording.js";
import { checkEntry, type DistributionSpec } from "../sampling/distributions/registry.js";
import { constantIn } from "../sampling/remedies.js";
import type { VarySpec } from "../sampling/schema.js";

type Values = Readonly<Record<string, number>>;

/** 1-5 is more likely a range, and 1 +- 0.1 a tolerance, than a subtraction. */
const isAmbiguous = (text: string): boolean =>
  /^[\d.]+-[\d.]+$/.test(text) || toleranceIn(text) !== undefined;

const mapValues = (mapping: Record<string, unknown>, map: (value: unknown, key: string) => unknown) =>
  Object.fromEntries(Object.entries(mapping).map(([key, value]) => [key, map(value, key)]));

/** A study as it was written, with the value of each constant expression among the arguments of its distributions. */
export function withConstantsEvaluated(study: unknown): unknown {
  if (!isMapping(study) || !isMapping(study.vary)) return study;
  const evaluated = (value: unknown): unknown =>
    typeof value === "string" && !isAmbiguous(value) ? (constantIn(value) ?? value) : value;
  const inArguments = (given: unknown, key: string): unknown => {
    if (Array.isArray(given)) return given.map(evaluated);
    return isMapping(given) ? mapValues(given, evaluated) : key === "tolerance" ? evaluated(given) : given;
  };
  return {
    ...study,
    vary: mapValues(study.vary, (entry) => (isMapping(entry) ? mapValues(entry, inArguments) : entry)),
  };
}

/** `*` stands for any text. */
function matches(name: string, pattern: string): boolean {
  const [head, ...parts] = pattern.split("*");
  const tail = parts.pop() ?? "";
  let at = name.startsWith(head) ? head.length : -1;
  for (const part of parts) {
    const found = at < 0 ? -1 : name.indexOf(part, at);
    at = found < 0 ? -1 : found + part.length;
  }
  return at >= 0 && name.slice(at).endsWith(tail);
}

function widthOf(tolerance: number | string, centre: number, place: Place): number {
  const read =
    typeof tolerance === "number"
      ? { width: tolerance, isRelative: false, centre: undefined }
      : toleranceIn(tolerance);
  if (!read || read.centre !== undefined || !(read.width > 0))
    throw place.error(
      `${tolerance} cannot be a tolerance.`,
      "Write a positive number such as 0.1, or a percentage such as 5%. The centre is the parameter's fixed value.",
    );
  return read.isRelative ? read.width * Math.abs(centre) : read.width;
}

/** Undefined for a percentage of zero. */
function aboutValue(spec: DistributionSpec, centre: number, place: Place): DistributionSpec | undefined {
  checkEntry(spec, place);
  if (spec.tolerance === undefined) return spec;
  const width = widthOf(spec.tolerance, centre, place.at("tolerance"));
  if (width === 0) return undefined;
  // Rounding keeps 0.3 / 3 from being stored as 0.09999999999999999.
  return spec.shape === "uniform"
    ? { uniform: [centre - width, centre + width].map((end) => rounded(end, 15)) }
    : { normal: { mean: centre, sd: rounded(width / 3, 15) } };
}

export interface ResolvedVary {
  readonly vary: VarySpec;
  /** The parameters that vary about their fixed values. */
  readonly centred: readonly string[];
  /** The study's root, from which each parameter leads to the entry that gave it. */
  readonly place: Place;
  readonly warnings: readonly string[];
}

/** `fixed` has every parameter's value, in the model's order. No pattern takes a `structural` one. */
export function resolveVary(
  given: VarySpec,
  fixed: Values,
  structural: ReadonlySet<string>,
  root: Place,
): ResolvedVary {
  const vary: VarySpec = {};
  const places: Record<string, Place> = {};
  const [centred, zeros]: string[][] = [[], []];
  const free = new Set(
    Object.keys(fixed).filter((name) => !Object.hasOwn(given, name) && !structural.has(name)),
  );
  for (const [key, spec] of Object.entries(given)) {
    const place = root.at("vary", key);
    const isPattern = key.includes("*");
    const names = isPattern ? [...free].filter((name) => matches(name, key)) : [key];
    if (names.length === 0)
      throw place.error(
        `"${key}" matches no parameter that is without an entry.`,
        free.size > 0 ? suggest(key.replaceAll("*", ""), [...free]) : "Remove it.",
      );
    for (const name of names) {
      free.delete(name);
      const resolved = aboutValue(spec, fixed[name], place);
      if (!resolved && !isPattern)
        throw place
          .at("tolerance")
          .error(`${name} is 0, so a percentage of it is 0 too.`, "Give the tolerance as a number.");
      if (!resolved) zeros.push(name);
      else [vary[name], places[name]] = [resolved, place];
      if (resolved && spec.tolerance !== undefined) centred.push(name);
    }
  }
  const warning = `A tolerance in percent does not vary ${inWords(zeros)}, whose value is 0. To vary such a parameter, give it an entry of its own.`;
  return {
    vary,
    centred,
    place: root.redirecting({ vary: root.at("vary").redirecting(places) }),
    warnings: zeros.length > 0 ? [warning] : [],
  };
}
