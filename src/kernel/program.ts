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

/** A place in an array. Inside a `repeat` it may move with each pass: evenly, or as `Program.numbers` lists. */
export type Index =
  number | { readonly first: number; readonly stride: number } | { readonly listedAt: number };

/**
 * Inputs and state are columns of the batch. A variable is a local of the kernel, and a cell is a
 * member's scratch space in memory. Numbers are those of the program.
 */
export type Readable = "input" | "uniform" | "state" | "variable" | "cell" | "number";
export type Writable = "state" | "variable" | "cell" | "record";

export interface Compute {
  readonly kind: "compute";
  readonly into: number;
  readonly op: Primitive;
  readonly args: readonly Value[];
}

export interface Load {
  readonly kind: "load";
  readonly into: number;
  readonly from: Readable;
  readonly index: Index;
  readonly truth?: boolean;
}

export interface Store {
  readonly kind: "store";
  readonly to: Writable;
  readonly index: Index;
  /** The value, then the row if it is a record. */
  readonly args: readonly Value[];
  /** A member that is not taking this branch must keep the old value. */
  readonly masked: boolean;
  readonly truth?: boolean;
}

export type Instruction =
  | Compute
  | Load
  | Store
  /** The entry of the batch's table at args[0]. */
  | { readonly kind: "lookup"; readonly into: number; readonly args: readonly Value[] }
  /** If args[0]. */
  | { readonly kind: "when"; readonly args: readonly Value[]; readonly body: Code }
  /** Up to `limit` times, while args[0] holds after the body, if there is one. */
  | { readonly kind: "loop"; readonly limit: number; readonly args: readonly Value[]; readonly body: Code }
  /** Exactly `limit` times, moving the indices in the body along. */
  | { readonly kind: "repeat"; readonly limit: number; readonly body: Code }
  /** The time loop: while the status is zero, and within the slice's budget. */
  | { readonly kind: "slice"; readonly body: Code };

export type Code = readonly Instruction[];

/** The variable that holds the status. */
export const STATUS = 0;

export interface Phase {
  readonly code: Code;
  readonly variables: number;
  readonly cells: number;
  /** What it was before its repeated code became loops. */
  readonly unrolled?: Phase;
}

export const PHASES = ["begin", "advance", "finish"] as const;
export type PhaseName = (typeof PHASES)[number];

export interface Program extends Readonly<Record<PhaseName, Phase>> {
  readonly precision: Precision;
  readonly inputs: number;
  readonly uniforms: number;
  /** Columns of the state buffer. The results come first. */
  readonly columns: number;
  readonly results: number;
  readonly statusColumn: number;
  readonly recordWidth: number;
  /** Constants and indices that change from pass to pass of a `repeat`. */
  readonly numbers: readonly number[];
}

export const cellsOf = (program: Program): number => Math.max(...PHASES.map((name) => program[name].cells));

/** Every instruction, in order, with each one that has a body ahead of it. */
export function instructionsIn(code: Code, found: Instruction[] = []): Instruction[] {
  for (const instruction of code) {
    found.push(instruction);
    if ("body" in instruction) instructionsIn(instruction.body, found);
  }
  return found;
}

export const operandsOf = (instruction: Instruction): readonly Value[] =>
  "args" in instruction ? instruction.args : [];

/** The most that `cost` can add up to in one pass through the code. */
export function worstCase(code: Code, cost: (instruction: Instruction) => number): number {
  let total = 0;
  for (const instruction of code) {
    const once = cost(instruction) + ("body" in instruction ? worstCase(instruction.body, cost) : 0);
    total += "limit" in instruction ? instruction.limit * once : once;
  }
  return total;
}

/** Bounds on one pass of the time loop, and on the work around a slice of them. */
export function workOf({
  advance,
}: Program): Record<"pass" | "around", { iterations: number; operations: number }> {
  const bounds = (code: Code) => ({
    iterations: worstCase(code, (instruction) => Number("limit" in instruction)),
    operations: worstCase(code, ({ kind }) => Number(kind === "compute")),
  });
  return {
    pass: bounds(advance.code.filter(({ kind }) => kind === "slice")),
    around: bounds(advance.code.filter(({ kind }) => kind !== "slice")),
  };
}
