import { z } from "zod";
import { LIMITS } from "../input/limits.js";
import { toleranceIn } from "../input/numbers.js";
import { type Place, suggest } from "../input/place.js";
import { remedied } from "../input/validate.js";
import { distributionRemedy } from "../sampling/remedies.js";
import { comparisonsIn } from "../symbolic/conditions.js";
import { asReal, asTruth, constant, type Expr, isConstant, symbol, ZERO } from "../symbolic/expr.js";
import { FUNCTIONS } from "../symbolic/functions.js";
import type { Substitution } from "../symbolic/graph.js";
import { fold, substitution, symbolsOf } from "../symbolic/graph.js";
import type { Vocabulary } from "../symbolic/parse.js";
import { parseExpression } from "../symbolic/parse.js";
import {
  adviceOn,
  derivativeKeyRemedy,
  isResidual,
  residualRemedy,
  toleranceRemedy,
} from "./notation/advice.js";
import { TimeShift } from "./time-shift.js";

export const expressionSchema = z.union([z.number(), z.string()], remedied(distributionRemedy));
export const expressionsSchema = z.record(
  z.string(),
  expressionSchema,
  remedied((input) => (Array.isArray(input) ? "Give each entry a name, as in { x: 1, y: 0 }." : undefined)),
);
export type Expression = z.infer<typeof expressionSchema>;

export type Level =
  "parameters" | "time" | "drive" | "positions" | "velocities" | "extra states" | "state" | "solution";

/** What an expression may depend on: the unknowns of its own level, and all that the levels below it may. */
const LEVELS: Readonly<Record<Level, { readonly below: readonly Level[]; readonly allowed: string }>> = {
  parameters: { below: [], allowed: "parameters" },
  time: { below: ["parameters"], allowed: "parameters and t" },
  drive: { below: ["time"], allowed: "parameters and t" },
  positions: { below: ["time"], allowed: "parameters, t and positions" },
  velocities: { below: ["positions"], allowed: "parameters, t, positions and velocities" },
  "extra states": { below: ["positions"], allowed: "parameters, t, positions and extra states" },
  state: {
    below: ["velocities", "extra states"],
    allowed: "parameters, t and the state; accelerations and multipliers are for outputs",
  },
  solution: { below: ["state"], allowed: "anything" },
};

const admits = (level: Level, found: Level): boolean =>
  level === found || LEVELS[level].below.some((lower) => admits(lower, found));

/** The levels at which a mechanism reads what it will differentiate in time. */
const DIFFERENTIATED: ReadonlySet<Level> = new Set(["drive", "positions", "velocities"]);

export const RESERVED: ReadonlySet<string> = new Set([
  "t",
  "pi",
  "energy",
  "ground",
  "true",
  "false",
  "null",
  "this",
]);
const STEPWISE: ReadonlySet<string> = new Set(["select", "floor", "interval"]);
const NAME = /^\p{L}[\p{L}\p{N}_]*$/u;

export function checkName(name: string, place: Place): void {
  if (RESERVED.has(name)) throw place.error(`The name "${name}" is reserved.`, "Choose another name.");
  if (!NAME.test(name)) {
    throw place.error(
      `"${name}" cannot be a name.`,
      "Begin with a letter, and go on with letters, digits or _.",
    );
  }
}

interface Entry {
  /** What the name is, as in "a parameter". */
  readonly role: string;
  readonly place?: Place;
  meaning: Expr | (() => Expr);
}

/** The names of one model, and the reading of expressions that use them. */
export class Scope {
  private readonly entries = new Map<string, Entry>();
  private readonly levels = new Map<Expr, Level>();
  private readonly resolving: string[] = [];
  private readonly shift: TimeShift;
  private readonly functions = new Map(FUNCTIONS);
  private readonly parts = new Map<Expr, () => string>();

  /** Symbols that change only at events. They start at zero. */
  private readonly counters: Expr[] = [];
  private readonly changing: Expr[] = [];
  private guests: ReadonlyMap<string, Expr> = new Map();
  private rewritten: Substitution = (expression) => expression;

  constructor(
    start: number,
    private readonly warn: (message: string) => void = () => {},
  ) {
    this.shift = new TimeShift(start);
    this.levels.set(this.time, "time");
    this.derive("t", "the time", this.shift.absolute);
    this.derive("pi", "a constant", constant(Math.PI));
  }

  /** The symbol for the time since the start. */
  get time(): Expr {
    return this.shift.elapsed;
  }

  /** Everything read so far that may change with time. */
  get expressions(): Expr[] {
    return this.changing.map(this.rewritten);
  }

  /** Changes the coordinates of all that has been read, and of all that will be. */
  rewrite(change: Substitution): void {
    this.rewritten = change;
  }

  unknown(name: string, level: Level): Expr {
    const created = symbol(name);
    this.levels.set(created, level);
    return created;
  }

  /** A number that starts at zero and changes only at events. */
  counter(name: string, role: string, place: Place): Expr {
    const created = this.unknown(name, "time");
    this.counters.push(created);
    this.derive(name, role, created, place);
    return created;
  }

  /** A name that the user chose. A function is called when the name is first used. */
  declare(name: string, role: string, meaning: Entry["meaning"], place: Place): void {
    checkName(name, place);
    this.derive(name, role, meaning, place);
  }

  /** A name that follows from the user's, such as x_dot. */
  derive(name: string, role: string, meaning: Entry["meaning"], place?: Place): void {
    const other = this.entries.get(name);
    if (other && place)
      throw place.error(`"${name}" is both ${other.role} and ${role}.`, "Rename one of them.");
    this.entries.set(name, { role, meaning, place });
  }

  /** Runs `read` while some more names have a meaning. The model's own names win over them. */
  withNames<T>(names: ReadonlyMap<string, Expr>, read: () => T): T {
    this.guests = names;
    try {
      return read();
    } finally {
      this.guests = new Map();
    }
  }

  /** Gives a declared name another meaning, before any expression has used it. */
  redefine(name: string, meaning: Expr): void {
    const entry = this.entries.get(name);
    if (entry) entry.meaning = meaning;
  }

  define(definitions: Readonly<Record<string, Expression>>, place: Place): void {
    for (const [name, text] of Object.entries(definitions)) {
      this.declare(name, "a definition", () => this.parse(text, place.at(name)), place.at(name));
    }
  }

  /** A function of one argument, such as a table. It wins over a built-in one of the same name. */
  declareFunction(name: string, build: (argument: Expr) => Expr, place: Place): void {
    checkName(name, place);
    this.functions.set(name, { parameters: ["x"], build });
  }

  /** The calls, comparisons, quotients and powers read so far, innermost first, each with its text. */
  get writtenParts(): (readonly [Expr, () => string])[] {
    return [...this.parts].map(([part, written]) => [this.rewritten(this.shift.apply(part)), written]);
  }

  /** Has the switches of an expression that was built, and not read, located too. Messages call it `text`. */
  written(expression: Expr, text: string): Expr {
    this.changing.push(expression);
    if (!this.parts.has(expression)) this.parts.set(expression, () => text);
    return expression;
  }

  /** Finds mistakes in definitions that nothing uses. */
  resolveAll(): void {
    for (const [name, { place }] of this.entries) if (place) this.resolve(name, place);
  }

  /** A real or a truth value. */
  read(text: Expression, level: Level, place: Place): Expr {
    const parsed = this.checked(text, level, place);
    this.changing.push(parsed);
    return parsed;
  }

  /** A condition that is watched for. */
  condition(text: Expression, place: Place): Expr {
    const condition = asTruth(this.read(text, "solution", place));
    const isStepwise = fold<boolean>((node, operands) =>
      node.op === "symbol"
        ? !this.levels.has(node) || this.counters.includes(node)
        : STEPWISE.has(node.op) || operands.every(Boolean),
    );
    if (comparisonsIn(condition).some(({ op, args }) => op === "eq" && !args.every(isStepwise)))
      throw place.error(
        "A changing value is equal to another only by chance.",
        "Compare with < or >, as in x < 0.",
      );
    return condition;
  }

  private checked(text: Expression, level: Level, place: Place): Expr {
    const parsed = this.shift.apply(this.parse(text, place));
    if (parsed.truth && isResidual(place.path))
      throw place.error("A constraint is not a comparison.", residualRemedy(String(text)));
    const excess = symbolsOf([parsed]).find(
      (found) => !admits(level, this.levels.get(found) ?? "parameters"),
    );
    if (excess) {
      throw place.error(
        `This cannot depend on ${excess.name}.`,
        this.levels.get(excess) === "extra states" && DIFFERENTIATED.has(level)
          ? `Constraints, drives and \`kinetic\` are differentiated in time, so they take no extra states. Let ${excess.name} act through a force, or through the \`mass\` of a mechanical model.`
          : `Use only ${LEVELS[level].allowed}.`,
      );
    }
    if (isConstant(parsed) && !Number.isFinite(parsed.value)) {
      throw place.error(
        `This comes to ${parsed.value}.`,
        "Look for a division by zero, or a root or logarithm of a negative.",
      );
    }
    return parsed;
  }

  real(text: Expression, level: Level, place: Place): Expr {
    return asReal(this.read(text, level, place));
  }

  /** An expression that is only drawn. It leaves no trace among the model's own. */
  shown(text: Expression, place: Place): Expr {
    const known = this.parts.size;
    const value = asReal(this.checked(text, "solution", place));
    for (const part of [...this.parts.keys()].slice(known)) this.parts.delete(part);
    return value;
  }

  /** A starting value, in which `t` is the start. */
  initial(text: Expression, place: Place): Expr {
    const atStart = substitution([this.time, ...this.counters].map((name) => [name, ZERO]));
    return atStart(asReal(this.checked(text, "time", place)));
  }

  private parse(text: Expression, place: Place): Expr {
    const vocabulary: Vocabulary = {
      resolve: (name) => this.resolve(name, place),
      knows: (name) => this.entries.has(name) || this.guests.has(name),
      advise: () => adviceOn(String(text), place.path, this.entries.keys(), this.functions),
      functions: this.functions,
      onPart: (part, written) => this.parts.has(part) || this.parts.set(part, written),
    };
    const parsed = parseExpression(text, vocabulary, place);
    if (typeof text === "string" && toleranceIn(text)?.centre !== undefined) {
      this.warn(
        `\`${place.path.join(".")}\` is ${text}, which is a subtraction and no tolerance. ${toleranceRemedy(text)}`,
      );
    }
    return parsed;
  }

  resolve(name: string, place: Place): Expr {
    const entry = this.entries.get(name);
    if (!entry) {
      const guest = this.guests.get(name);
      if (guest) return guest;
      throw place.error(
        `Unknown name "${name}".`,
        suggest(name, [...this.entries.keys(), ...this.guests.keys()]),
      );
    }
    if (typeof entry.meaning !== "function") return this.rewritten(entry.meaning);
    if (this.resolving.includes(name)) {
      const cycle = [...this.resolving.slice(this.resolving.indexOf(name)), name].join(" → ");
      throw place.error(
        `"${name}" is defined through itself, in the cycle ${cycle}.`,
        "Define one of these without the others.",
      );
    }
    if (this.resolving.length > LIMITS.definitionDepth) {
      throw place.error(
        `Definitions are nested more than ${LIMITS.definitionDepth} deep.`,
        "Join some of them.",
      );
    }
    this.resolving.push(name);
    entry.meaning = entry.meaning();
    this.resolving.pop();
    return this.rewritten(entry.meaning);
  }
}

/** Refuses a key that is not one of `known`. `what` is their kind, as in "a coordinate". */
export function checkKeys(
  given: readonly string[],
  known: readonly string[],
  what: string,
  place: Place,
): void {
  const stray = given.find((name) => !known.includes(name));
  if (stray === undefined) return;
  const isOfRates = place.path.at(-1) === "rates" || place.path.at(-1) === "velocities";
  const remedy = (isOfRates && derivativeKeyRemedy(stray, known)) || suggest(stray, known);
  throw place.at(stray).error(`"${stray}" is not ${what}.`, remedy);
}
