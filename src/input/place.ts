import { closest, distance } from "fastest-levenshtein";
import { SYNONYMS } from "./synonyms.js";

export type KeyPath = readonly (string | number)[];

/** A mistake in what the user gave us. The command prints the message alone and exits with 2. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** Says where a key was written, such as "study.yaml:12". Undefined if it came from no file. */
export type Locator = (path: KeyPath) => string | undefined;

/** A key in a study or model, which errors point at. */
export class Place {
  constructor(
    private readonly locate: Locator = () => undefined,
    readonly path: KeyPath = [],
    private readonly elsewhere: ReadonlyMap<KeyPath[number], Place> = new Map(),
  ) {}

  /** The same place, for a mapping some of whose values were written somewhere else. */
  redirecting(places: Readonly<Record<string, Place>>): Place {
    return new Place(this.locate, this.path, new Map(Object.entries(places)));
  }

  at(...keys: KeyPath): Place {
    if (keys.length === 0) return this;
    const other = this.elsewhere.get(keys[0]);
    if (other) return other.at(...keys.slice(1));
    return new Place(this.locate, [...this.path, ...keys]);
  }

  /** Both arguments are whole sentences: what is wrong, and what to do about it. */
  error(problem: string, remedy: string): InputError {
    const key = this.path
      .map((part, i) => (typeof part === "number" ? `[${part}]` : i === 0 ? part : `.${part}`))
      .join("");
    const where = [this.locate(this.path), key].filter(Boolean);
    return new InputError(`${[...where, problem].join(": ")}\n  ${remedy}`);
  }
}

const MOST_NAMES_LISTED = 24;

/** The remedy for an unknown name: the nearest known one, or else all of them. */
export function suggest(name: string, known: readonly string[]): string {
  if (known.length === 0) return "Remove it: there are none to choose from.";
  const alike = known.find((other) => other.toLowerCase() === name.toLowerCase());
  const meant = alike ?? known.find((other) => other === SYNONYMS.get(name.toLowerCase()));
  if (meant !== undefined) return `Did you mean "${meant}"?`;
  const nearest = closest(name, known);
  if (distance(name.toLowerCase(), nearest.toLowerCase()) <= Math.ceil((name.length - 1) / 2)) {
    return `Did you mean "${nearest}"?`;
  }
  const rest = known.length > MOST_NAMES_LISTED ? ", …" : ".";
  return `Choose from: ${known.slice(0, MOST_NAMES_LISTED).join(", ")}${rest}`;
}
