// V8 refuses a function of more than 7.6 MB or 50,000 locals, and an optimiser takes minutes and gigabytes over one
// far smaller. So a long phase is cut into pieces, each a function of its own. Values pass between them through cells.

import { type Code, type Instruction, operandsOf, type Phase } from "../program.js";

/** In instructions: the longest phase that stays one function, and the longest piece of one that does not. */
export interface FunctionLengths {
  readonly whole: number;
  readonly piece: number;
}

const lengthOf = (instruction: Instruction): number =>
  "body" in instruction ? instruction.body.reduce((total, inner) => total + lengthOf(inner), 1) : 1;

/** Instructions that make one function, or one that stays in the phase's own function since its body is cut too. */
export type Part = { readonly piece: Code } | { readonly frame: Instruction };

export class Pieces {
  /** The phase's own cells, one for each variable, one for a mask, then those of registers. */
  cells: number;
  readonly maskCell: number;
  private readonly parts = new Map<Code, Part[]>();
  private readonly cellOf = new Map<number, number>();
  /** For each register, the piece that defines it. */
  private readonly owners: (Code | undefined)[] = [];

  /** Undefined if the phase fits in one function. */
  static of(phase: Phase, { whole, piece }: FunctionLengths): Pieces | undefined {
    const length = phase.code.reduce((total, instruction) => total + lengthOf(instruction), 0);
    return length > whole ? new Pieces(phase, piece) : undefined;
  }

  private constructor(
    private readonly phase: Phase,
    private readonly longest: number,
  ) {
    this.maskCell = phase.cells + phase.variables;
    this.cells = this.maskCell + 1;
    this.cut(phase.code);
  }

  /** For the phase's code, and the body of each frame. */
  partsOf(code: Code): readonly Part[] {
    return this.parts.get(code) as Part[];
  }

  variableCell(variable: number): number {
    return this.phase.cells + variable;
  }

  /** Undefined if only its own piece uses the register. */
  registerCell(register: number): number | undefined {
    return this.cellOf.get(register);
  }

  private cut(code: Code): void {
    const parts: Part[] = [];
    let piece: Instruction[] = [];
    let room = 0;
    for (const instruction of code) {
      const length = lengthOf(instruction);
      // The time loop keeps the count that the phase's function returns.
      if ("body" in instruction && (length > this.longest || instruction.kind === "slice")) {
        parts.push({ frame: instruction });
        this.cut(instruction.body);
        this.share(instruction, undefined);
        room = 0;
        continue;
      }
      if (length > room) {
        [piece, room] = [[], this.longest];
        parts.push({ piece });
      }
      piece.push(instruction);
      room -= length;
      this.place(instruction, piece);
    }
    this.parts.set(code, parts);
  }

  private place(instruction: Instruction, piece: Code): void {
    if ("into" in instruction) this.owners[instruction.into] = piece;
    if ("body" in instruction) for (const inner of instruction.body) this.place(inner, piece);
    this.share(instruction, piece);
  }

  /** Gives a cell to each operand that comes from another piece. */
  private share(instruction: Instruction, piece: Code | undefined): void {
    for (const value of operandsOf(instruction))
      if (typeof value === "number" && this.owners[value] !== piece && !this.cellOf.has(value))
        this.cellOf.set(value, this.cells++);
  }
}
