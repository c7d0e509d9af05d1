// Reads the numbers and vectors of one body, joint, force or rod.
import { z } from "zod";
import type { InputError, Place } from "../../input/place.js";
import { remedied } from "../../input/validate.js";
import { inFlowStyle } from "../../input/wording.js";
import { normalised } from "../../problem/groups/spatial.js";
import {
  abs,
  constant,
  type Expr,
  isConstant,
  lt,
  max,
  neg,
  select,
  sqrt,
  ZERO,
} from "../../symbolic/expr.js";
import { evaluator, symbolsOf } from "../../symbolic/graph.js";
import { type Vector, zeros } from "../../symbolic/vector.js";
import type { BuildContext } from "../kind.js";
import { type Expression, expressionSchema, type Level } from "../scope.js";

const threeComponents = remedied((input, key) => {
  if (key === "gravity" && typeof input === "number")
    return `Give it a direction too, as in [0, 0, ${-Math.abs(input)}].`;
  const isPlanar = Array.isArray(input) && input.length === 2;
  return `Write it as [x, y, z]${isPlanar ? `; in a plane, ${inFlowStyle([...input, 0])}` : ""}.`;
});

export const vectorSchema = z.array(expressionSchema, threeComponents).length(3, threeComponents);
/** A vector, or a list of vectors. `Reader` checks the lengths, and can say which was meant. */
export const vectorsSchema = z.array(z.union([expressionSchema, z.array(expressionSchema)]));
export type Vectors = z.infer<typeof vectorsSchema>;

/** Below this fraction of its scale, a number is what rounding left of a zero. */
const ROUNDING = 8 * Number.EPSILON;
/** A mass that no constraint can make up for, so that the member fails. */
const SPOILT = -1e18;

/** Restores the zeros and ones that a change of axes blurred, so that they fold away. */
export function tidied(vector: Vector): Vector {
  const scale = Math.max(0, ...vector.filter(isConstant).map(({ value }) => Math.abs(value)));
  return vector.map((entry) => {
    if (Math.abs(entry.value) < ROUNDING * scale) return ZERO;
    return Math.abs(Math.abs(entry.value) - 1) < ROUNDING ? constant(Math.sign(entry.value)) : entry;
  });
}

export class Reader {
  constructor(
    readonly context: BuildContext,
    readonly place: Place,
    /** What is being read, as in `the joint "pivot"`. */
    readonly subject: string,
  ) {}

  at(...keys: (string | number)[]): Reader {
    return new Reader(this.context, this.place.at(...keys), this.subject);
  }

  error(problem: string, remedy: string): InputError {
    return this.place.error(problem, remedy);
  }

  /** The value for the nominal member. */
  nominal(value: Expr): number {
    return evaluator(this.context.samples[0])(value);
  }

  /** At the level of parameters, `t` is the start. */
  real(text: Expression, level: Level = "parameters"): Expr {
    const { scope } = this.context;
    return level === "parameters" ? scope.initial(text, this.place) : scope.real(text, level, this.place);
  }

  /** Zero if it is not given. */
  vector(given: Vectors | undefined, level: Level = "parameters"): Vector {
    if (!given) return zeros(3);
    if (given.length !== 3 || given.some(Array.isArray))
      throw this.error("This is not a vector of three numbers.", "Write it as [x, y, z].");
    return given.map((text, i) => this.at(i).real(text as Expression, level));
  }

  /** Reads a vector for each of two bodies. If one may serve both, `given` may be that one. */
  pair(given: Vectors, read: (reader: Reader, vector: Vectors) => Vector, shared: boolean): [Vector, Vector] {
    const [first, second] = given;
    if (given.length === 2 && Array.isArray(first) && Array.isArray(second))
      return [read(this.at(0), first), read(this.at(1), second)];
    if (!shared || given.some(Array.isArray))
      throw this.error(
        "This needs a vector for each of the two bodies.",
        "Write it as [[x, y, z], [x, y, z]].",
      );
    const both = read(this, given);
    return [both, both];
  }

  /** A unit vector. */
  direction(given: Vectors): Vector {
    return this.unit(this.vector(given), "axis", "Give a direction of any length, such as [0, 0, 1].");
  }

  unit(vector: Vector, noun: string, remedy: string): Vector {
    if (!vector.some((entry) => Math.abs(this.nominal(entry)) > 0))
      throw this.error(`The ${noun} of ${this.subject} is zero.`, remedy);
    return normalised(vector);
  }

  positive(text: Expression, noun: string): Expr {
    const value = this.real(text);
    if (!(this.nominal(value) > 0))
      throw this.error(`The ${noun} of ${this.subject} is ${this.nominal(value)}.`, "Make it positive.");
    return value;
  }

  /** A mass or a moment of inertia. Members for which it is negative fail. */
  mass(text: Expression, noun: string): Expr {
    return this.nonnegative(this.real(text), noun);
  }

  /** The same for a value that has been read. Down to −`slack` it is taken as zero. */
  nonnegative(value: Expr, noun: string, slack: Expr = ZERO): Expr {
    const samples = this.context.samples.map(evaluator);
    if (!samples.some((at) => at(value) < 0)) return value;
    const isNegative = lt(value, neg(abs(slack)));
    if (!this.checkSign(value, isNegative, noun) && samples.every((at) => at(value) <= 0)) return ZERO;
    return select(isNegative, SPOILT, max(value, 0));
  }

  /** A coefficient or a size that cannot be negative. Where it is, it has no value, and the member fails. */
  strength(text: Expression, noun: string, level: Level = "parameters"): Expr {
    const value = this.real(text, level);
    const varied = new Set(this.context.samples[0].map(([name]) => name));
    const isSteady = symbolsOf([value]).every((name) => varied.has(name));
    if (isSteady && !this.checkSign(value, lt(value, 0), noun)) return value;
    return select(lt(value, 0), sqrt(value), value);
  }

  /** Refuses a value that is negative for the nominal member. Warns, and gives true, if it is for others. */
  private checkSign(value: Expr, isNegative: Expr, noun: string): boolean {
    const subject = `The ${noun} of ${this.subject}`;
    if (this.nominal(isNegative))
      throw this.error(`${subject} is negative (${this.nominal(value)}).`, "Make it zero or more.");
    if (!this.context.samples.some((sample) => evaluator(sample)(isNegative))) return false;
    const names = symbolsOf([value]).map(({ name }) => name);
    this.context.warn(
      `${subject} is negative for some values of ${names.join(", ")}. Such members fail; narrow the range to avoid them.`,
    );
    return true;
  }

  /** Refuses a pair of keys that say the same in two ways. */
  exclusive(spec: Readonly<Record<string, unknown>>, one: string, other: string): void {
    if (spec[one] !== undefined && spec[other] !== undefined)
      throw this.at(other).error(`\`${one}\` and \`${other}\` are alternatives.`, "Keep one of them.");
  }
}
