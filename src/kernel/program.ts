// A kernel as the printers take it: straight lists of primitive instructions.
import type { Precision } from "./precision.js";

export type Primitive =
  | "add"
  | "sub"
  | "mul"
  | "div"
  | "fma"
  | "fnma"
  | "neg"
  | "abs"
  | "sqrt"
  | "min"
  | "max"
  | "select"
  | "lt"
  | "le"
  | "eq"
  | "and"
  | "or"
  | "not"
  | "floor"
  | "round"
  | "exp2"
  | "exponent"
  | "opaque"
  | "finite";

/** A constant, or the number of the register that an earlier instruction wrote. Each is written once. */
export type Value = number | { readonly constant: number; readonly truth: boolean };

export type Instruction =
  | {
      readonly kind: "compute";
      readonly into: number;
      readonly op: Primitive;
      readonly args: readonly Value[];
    }
  | { readonly kind: "input" | "uniform"; readonly into: number; readonly index: number }
  | { readonly kind: "read"; readonly into: number; readonly variable: number }
  | { readonly kind: "lookup"; readonly into: number; readonly index: Value }
  | {
      readonly kind: "assign";
      readonly variable: number;
      readonly value: Value;
      /** A member that is not taking this branch has no further use for the old value. */
      readonly scratch: boolean;
    }
  | { readonly kind: "record"; readonly row: Value; readonly values: readonly Value[] }
  | { readonly kind: "when"; readonly condition: Value; readonly body: Code }
  | { readonly kind: "loop"; readonly limit: number; readonly body: Code; readonly again: Value | undefined };

export type Code = readonly Instruction[];

/** A variable and its column in the state buffer. */
export interface Slot {
  readonly variable: number;
  readonly column: number;
}

export interface Phase {
  /** What depends on inputs and uniforms alone; computed once, ahead of the body. */
  readonly hoisted: Code;
  readonly body: Code;
  readonly variables: number;
  readonly loads: readonly Slot[];
  readonly stores: readonly Slot[];
}

export interface Program {
  readonly precision: Precision;
  readonly inputs: number;
  readonly uniforms: number;
  /** Columns of the state buffer. The results come first. */
  readonly columns: number;
  readonly results: number;
  readonly recordWidth: number;
  readonly begin: Phase;
  readonly advance: Phase & { readonly status: Slot };
  readonly finish: Phase;
}

export function instructionsIn(code: Code): Instruction[] {
  return code.flatMap((instruction) =>
    "body" in instruction ? [instruction, ...instructionsIn(instruction.body)] : [instruction],
  );
}

export function operandsOf(instruction: Instruction): readonly Value[] {
  switch (instruction.kind) {
    case "compute":
      return instruction.args;
    case "lookup":
      return [instruction.index];
    case "assign":
      return [instruction.value];
    case "record":
      return [instruction.row, ...instruction.values];
    case "when":
      return [instruction.condition];
    case "loop":
      return instruction.again === undefined ? [] : [instruction.again];
    default:
      return [];
  }
}

/** The most that `cost` can add up to in one pass through the code. */
function worstCase(code: Code, cost: (instruction: Instruction) => number): number {
  let total = 0;
  for (const instruction of code) {
    const once = cost(instruction) + ("body" in instruction ? worstCase(instruction.body, cost) : 0);
    total += instruction.kind === "loop" ? instruction.limit * once : once;
  }
  return total;
}

export const mostIterations = (code: Code): number => worstCase(code, ({ kind }) => Number(kind === "loop"));
export const mostOperations = (code: Code): number =>
  worstCase(code, ({ kind }) => Number(kind === "compute"));
