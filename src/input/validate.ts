import { z } from "zod";
import { asTyped } from "./pasted.js";
import { type InputError, type KeyPath, type Place, suggest } from "./place.js";

type Issue = z.core.$ZodIssue;

/** A mapping with fixed keys, in which an unknown key is an error that suggests the nearest. */
export function keys<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys" ? suggest(issue.keys[0], Object.keys(shape)) : undefined,
  });
}

/** Checks data against a schema. The message of a `refine` is taken as the remedy. */
export function validate<T>(schema: z.ZodType<T>, data: unknown, place: Place): T {
  const result = schema.safeParse(data, { reportInput: true });
  if (!result.success) throw explain(result.error.issues, place);
  refuseDropped(data, result.data, place);
  return result.data;
}

const isCollection = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null;

/** zod leaves a key "__proto__" out of its copy in silence. What it did not copy, it has not looked at. */
function refuseDropped(given: unknown, copy: unknown, place: Place): void {
  if (given === copy || !isCollection(given) || !isCollection(copy)) return;
  for (const [key, value] of Object.entries(given)) {
    if (key === "__proto__")
      throw place.at(key).error('A name may not begin with "_".', "Choose another name.");
    if (isCollection(value)) refuseDropped(value, copy[key], place.at(key));
  }
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  object: "a mapping of keys to values",
  record: "a mapping of names to values",
  array: "a list",
  tuple: "a list",
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
};

function show(value: unknown): string {
  if (value === null) return "nothing";
  if (Array.isArray(value)) return "a list";
  if (typeof value === "object") return "a mapping";
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

function wrongType(place: Place, input: unknown, types: readonly string[]): InputError {
  const wanted = [...new Set(types.map((type) => TYPE_NAMES[type] ?? type))].join(" or ");
  if (input === undefined) return place.error("This key is missing.", `Add it, with ${wanted}.`);
  const remedy = typeof input === "string" && /number/.test(wanted) ? numberRemedy(input) : undefined;
  return place.error(`Expected ${wanted}, but found ${show(input)}.`, remedy ?? `Write ${wanted} here.`);
}

/** Why text that looks like a number is none. */
function numberRemedy(text: string): string | undefined {
  const typed = asTyped(text).trim();
  if (typed !== "" && Number.isFinite(Number(typed))) return "Remove the quotes.";
  return /^[+-]?\d+[,'_ ]\d/.test(typed)
    ? "Write a decimal point, not a comma, and no separator of thousands."
    : undefined;
}

/** The types an alternative of a union wanted, if the value as a whole had none of them. */
function typesWanted([issue]: readonly Issue[]): string[] {
  if (issue.path.length > 0) return [];
  if (issue.code === "invalid_type") return [issue.expected];
  if (issue.code !== "invalid_union") return [];
  const nested = issue.errors.map(typesWanted);
  return nested.every((types) => types.length > 0) ? nested.flat() : [];
}

function explain(issues: readonly Issue[], parent: Place): InputError {
  // A misspelt key also shows as a missing one; the misspelling is the cause.
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const place = parent.at(...(issue.path as KeyPath));
  switch (issue.code) {
    case "unrecognized_keys":
      return place.at(issue.keys[0]).error(`Unknown key "${issue.keys[0]}".`, issue.message);
    case "invalid_type":
      return wrongType(place, issue.input, [issue.expected]);
    case "invalid_value": {
      const choices = issue.values.map(String);
      if (issue.input === undefined) return wrongType(place, undefined, [`one of ${choices.join(", ")}`]);
      return place.error(`Unknown choice ${show(issue.input)}.`, suggest(String(issue.input), choices));
    }
    case "invalid_union": {
      const sameType = issue.errors.find((alternative) => typesWanted(alternative).length === 0);
      return sameType
        ? explain(sameType, place)
        : wrongType(place, issue.input, issue.errors.flatMap(typesWanted));
    }
    case "too_small":
    case "too_big": {
      const small = issue.code === "too_small";
      const [inclusive, exclusive] = small ? ["at least", "more than"] : ["at most", "less than"];
      const bound = `${issue.inclusive === false ? exclusive : inclusive} ${small ? issue.minimum : issue.maximum}`;
      return Array.isArray(issue.input)
        ? place.error(`This list has ${issue.input.length} entries.`, `Give it ${bound}.`)
        : place.error(`${show(issue.input)} is out of range.`, `It must be ${bound}.`);
    }
    default:
      return place.error("This value cannot be used.", issue.message);
  }
}
