// llvmpipe's compile time grows with the square of a shader's buffer accesses: 200 take a second,
// 800 take 13 s, and a rod's 3,000 take minutes. Software adapters get shaders with few of them.

import { mostShaderVariables } from "../../kernel/precision.js";
import { type Instruction, instructionsIn, PHASES, type Program } from "../../kernel/program.js";
import { interpreted } from "./bytecode.js";
import type { Dialect } from "./dialect.js";
import { printWgsl, type Shaders } from "./print.js";

const MOST_ACCESSES = 700;
/** Machine operations, of which one on pairs of floats is dozens. */
const MOST_OPERATIONS = 16_000;

function areaOf(instruction: Instruction): string | undefined {
  return instruction.kind === "load"
    ? instruction.from
    : instruction.kind === "store"
      ? instruction.to
      : undefined;
}

function mostInAPhase(program: Program, counts: (instruction: Instruction) => boolean): number {
  return Math.max(...PHASES.map((name) => instructionsIn(program[name].code).filter(counts).length));
}

export function softwareShaders(program: Program, dialect: Dialect, interpreter: string): Shaders {
  const accesses = (...areas: unknown[]): number =>
    mostInAPhase(program, (instruction) => areas.includes(areaOf(instruction)));
  const buffers = ["input", "cell", "number", "record"];
  if (dialect.cost * mostInAPhase(program, ({ kind }) => kind === "compute") <= MOST_OPERATIONS) {
    if (accesses(...buffers, "state") <= MOST_ACCESSES) return printWgsl(program, dialect);
    // A private copy of the state saves accesses, but takes as long to compile as several hundred do.
    const room = mostShaderVariables(program.precision) - program.columns;
    const holdsCopy = PHASES.every((name) => !program[name].unrolled && program[name].variables <= room);
    if (accesses(...buffers) <= MOST_ACCESSES && holdsCopy) return printWgsl(program, dialect, true);
  }
  return interpreted(program, dialect, interpreter);
}
