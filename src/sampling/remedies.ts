// What to write for a parameter that was given in a form of the user's own, with the user's numbers.
import { z } from "zod";
import { numberRemedy, type Tolerance, toleranceIn } from "../input/numbers.js";
import { InputError, Place } from "../input/place.js";
import { NUMERAL } from "../input/units.js";
import { isMapping, type Remedy, remedied } from "../input/validate.js";
import { inFlowStyle, rounded } from "../input/wording.js";
import { constant } from "../symbolic/expr.js";
import { parseExpression } from "../symbolic/parse.js";

/** The value of text such as 2*pi. */
export function constantIn(text: string): number | undefined {
  try {
    const resolve = (name: string) => constant(name === "pi" ? Math.PI : Number.NaN);
    const { value } = parseExpression(text, { resolve }, new Place());
    return Number.isFinite(value) ? value : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const valueRemedy: Remedy = (input) => {
  if (typeof input !== "string" || toleranceIn(input)?.centre !== undefined) return undefined;
  const value = numberRemedy(input) ? undefined : constantIn(input);
  return value === undefined ? undefined : `This takes no expression, so write its value, ${value}.`;
};

/** A number of a distribution. */
export const plainNumber = z.number(remedied(valueRemedy));

const LOW = ["min", "low", "lower", "from", "start", "a", "left"];
const HIGH = ["max", "high", "upper", "to", "stop", "end", "b", "right"];
const MODE = ["mode", "peak", "c"];
const COUNT = ["n", "num", "count", "points"];
const MEAN = ["mean", "mu", "loc", "average"];
const SD = ["sd", "std", "sigma", "stdev", "stddev", "std_dev", "scale"];

/** The arguments of each distribution, each under the names that people know it by. */
const ARGUMENTS: Readonly<Record<string, readonly (readonly string[])[]>> = {
  uniform: [LOW, HIGH],
  normal: [MEAN, SD],
  linspace: [LOW, HIGH, COUNT],
  triangular: [LOW, MODE, HIGH],
  log_uniform: [LOW, HIGH],
  logspace: [LOW, HIGH, COUNT],
  lognormal: [["mu"], ["sigma"]],
  weibull: [
    ["shape", "k"],
    ["scale", "lambda", "eta"],
  ],
  gamma: [
    ["shape", "k"],
    ["scale", "theta"],
  ],
  beta: [
    ["a", "alpha"],
    ["b", "beta"],
  ],
  gumbel: [
    ["location", "loc", "mu"],
    ["scale", "beta"],
  ],
};
const NAMED = new Set(["normal", "lognormal", "weibull", "gamma", "beta", "gumbel"]);
const OTHER_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    n: "normal",
    norm: "normal",
    gauss: "normal",
    gaussian: "normal",
    normrnd: "normal",
    u: "uniform",
    unifrnd: "uniform",
    range: "uniform",
    between: "uniform",
    loguniform: "log_uniform",
    log_normal: "lognormal",
    geomspace: "logspace",
  }),
);

function kindCalled(word: string): string | undefined {
  const name = word.toLowerCase();
  return Object.hasOwn(ARGUMENTS, name) ? name : OTHER_NAMES.get(name);
}

/** Numbers in a list, in text such as "(1, 2)", or in a mapping under their usual names. */
function numbersIn(input: unknown, names: readonly (readonly string[])[] = []): number[] | undefined {
  const given =
    typeof input === "string"
      ? input.replace(/^[[(](.*)[\])]$/, "$1").split(/ ?(?:[,;]|\.\.| to ) ?| +/)
      : isMapping(input) && Object.keys(input).length === names.length
        ? names.map((words) => input[words.find((word) => Object.hasOwn(input, word)) ?? ""])
        : input;
  if (!Array.isArray(given) || given.length === 0) return undefined;
  const numbers = given.map((entry) => (typeof entry === "string" ? constantIn(entry) : entry));
  return numbers.every((entry) => typeof entry === "number") ? numbers : undefined;
}

/** A distribution as it is written, if the input holds its arguments. */
function written(kind: string, input: unknown): string | undefined {
  const names = ARGUMENTS[kind];
  const numbers = numbersIn(input, names);
  if (numbers?.length !== names.length) return undefined;
  const named = Object.fromEntries(names.map(([name], i) => [name, numbers[i]]));
  return inFlowStyle({ [kind]: NAMED.has(kind) ? named : numbers });
}

/** For arguments in the wrong form, such as normal: [1, 0.05]. */
export const argumentsRemedy =
  (kind: string): Remedy =>
  (input) => {
    const tolerance = typeof input === "string" && toleranceIn(input);
    if (tolerance) return `Write ${aboutCentre(tolerance)}.`;
    const example = written(kind, input)?.slice(2, -2);
    const note = kind === "lognormal" ? ", where both are of the natural logarithm" : "";
    if (example) return `Write ${example}${note}.`;
    if (isMapping(input) && NAMED.has(kind)) return undefined;
    const names = ARGUMENTS[kind].map(([name]) => name);
    const form = NAMED.has(kind) ? `{ ${names.join(": …, ")}: … }` : `[${names.join(", ")}]`;
    return `Write ${kind}: ${form}${note}.`;
  };

/** The arguments of a distribution that takes them as a list. */
export function argumentList(kind: string): z.ZodArray<z.ZodNumber> {
  const options = remedied(argumentsRemedy(kind));
  return z.array(plainNumber, options).length(ARGUMENTS[kind].length, options);
}

/** The entries of `vary` that a tolerance may mean. */
export function aboutCentre({ centre, width, isRelative }: Tolerance, name?: string): string {
  const key = name ? `${name}: ` : "";
  const mean = centre ?? 1;
  const sd = rounded(isRelative ? Math.abs(mean) * width : width, 12);
  const ends = [mean - sd, mean + sd].map((end) => rounded(end, 12));
  if (centre === undefined)
    return `${key}{ tolerance: ${isRelative ? `${rounded(100 * width, 12)}%` : width} }, which is 3 standard deviations; add shape: uniform for limits`;
  return `${key}${written("uniform", ends)} for limits, or ${key}${written("normal", [mean, sd])} for a standard deviation`;
}

const COLON_RANGE = new RegExp(`^(-?${NUMERAL}) ?: ?(?:(-?${NUMERAL}) ?: ?)?(-?${NUMERAL})$`);
const LONGEST_TEXT = 200;

/** A range as MATLAB or NumPy has it, such as 0:0.1:1 or np.normal(1, 0.05). */
export function distributionInText(text: string): string | undefined {
  if (text.length > LONGEST_TEXT) return undefined;
  const [, first, step = 1, last] = COLON_RANGE.exec(text) ?? [];
  if (first !== undefined) {
    const steps = Math.floor(rounded((Number(last) - Number(first)) / Number(step), 12));
    const end = rounded(Number(first) + steps * Number(step), 12);
    return steps > 0 && Number.isFinite(end)
      ? written("linspace", [Number(first), end, steps + 1])
      : undefined;
  }
  const [, word = "", given] = /^(?:\w+\.)*(\w+) ?\((.*)\)$/.exec(text) ?? [];
  const kind = kindCalled(word);
  // Their logspace takes exponents.
  const numbers = numbersIn(given)?.map((x, i) =>
    word === "logspace" && i < 2 ? Number(`1e${x}`) || 10 ** x : x,
  );
  return kind && written(kind, numbers);
}

/** The entry of `vary` that was probably meant. */
function entryFor(input: unknown, name: string): string | undefined {
  const tolerance = typeof input === "string" && toleranceIn(input);
  if (tolerance) return aboutCentre(tolerance, name);
  if (isMapping(input)) {
    const [[word, given] = [""], ...others] = Object.entries(input);
    const kind = others.length === 0 ? kindCalled(word) : undefined;
    const example = kind
      ? written(kind, given)
      : ["uniform", "normal", "linspace", "triangular"].map((each) => written(each, input)).find(Boolean);
    return example && `${name}: ${example}`;
  }
  const called = typeof input === "string" && distributionInText(input);
  if (called) return `${name}: ${called}`;
  const numbers = numbersIn(input);
  if (!numbers || (numbers.length < 2 && !Array.isArray(input))) return undefined;
  const list = `${name}: ${inFlowStyle({ values: numbers })}`;
  return numbers.length === 2 && numbers[0] < numbers[1]
    ? `${name}: ${written("uniform", numbers)} for a range, or ${list} for just these two`
    : list;
}

export const variedRemedy: Remedy = (input, name) => {
  if (typeof input === "number")
    return `A fixed value goes under \`parameters\`. To try several, write ${name}: { values: [${input}, …] }.`;
  const entry = entryFor(input, name);
  if (entry) return `Write ${entry}.`;
  return isMapping(input) ? undefined : `Give it a distribution, as in ${name}: { uniform: [low, high] }.`;
};

/** The same, also for what is already a right entry. */
function intendedEntry(input: unknown, name: string): string | undefined {
  const isEntry =
    isMapping(input) &&
    Object.keys(input).some(
      (key) => key === "values" || key === "tolerance" || Object.hasOwn(ARGUMENTS, key),
    );
  return entryFor(input, name) ?? (isEntry ? `${name}: ${inFlowStyle(input)}` : undefined);
}

/** For a list or a distribution in the place of an expression. */
export const distributionRemedy: Remedy = (input) => {
  const entry = intendedEntry(input, "p");
  return (
    entry &&
    `Write one number or expression. To vary it, put a parameter here, say p, and write under the study's \`vary\` ${entry}.`
  );
};

const fixedRemedy: Remedy = (input, name) => {
  const isText = typeof input === "string";
  if (isText && numberRemedy(input)) return undefined;
  const entry = intendedEntry(input, name);
  const isTolerance = isText && toleranceIn(input);
  const value = isText && !isTolerance ? constantIn(input) : undefined;
  if (value !== undefined)
    return `A parameter takes no expression. Write ${value}, or put ${name}: ${input} under the model's \`define\`.`;
  if (entry) return `A parameter has one value here. To vary it, write under the study's \`vary\` ${entry}.`;
  return isText
    ? `A parameter is a plain number. An expression goes under the model's \`define\`.`
    : undefined;
};

/** The `parameters` of a model or a study. */
export const parametersSchema = z.record(z.string(), z.number(remedied(fixedRemedy)));
