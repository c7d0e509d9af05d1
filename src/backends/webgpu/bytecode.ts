// A kernel as data, for shaders/interpreter.wgsl.
// It compiles at once whatever the model, and runs the same operations in the same order, but far more slowly.

import { InputError } from "../../input/place.js";
import { lastUses } from "../../kernel/passes/lifetimes.js";
import {
  type Code,
  type Instruction,
  instructionsIn,
  operandsOf,
  PHASES,
  type Phase,
  type Primitive,
  type Program,
  STATUS,
  type Value,
} from "../../kernel/program.js";
import { OPERATIONS, TRUTH_VALUED } from "../../symbolic/operations.js";
import type { Dialect } from "./dialect.js";
import { ITERATIONS_PER_DISPATCH, preludeFor, type Shaders } from "./print.js";

const PRIMITIVES =
  "add sub mul div neg abs sqrt min max select lt le eq and or not floor round exp2 exponent opaque finite".split(
    " ",
  ) as Primitive[];
const SPECIAL = ["LITERAL", "INPUT", "UNIFORM", "LOOKUP", "RECORD", "JUMP_UNLESS"] as const;
const OPCODES = [...PRIMITIVES, ...SPECIAL];
type Opcode = (typeof OPCODES)[number];

/** Words are stored as f32, which holds whole numbers up to here. */
const LARGEST_WORD = 2 ** 24;

class Assembler {
  readonly bytecode: number[] = [];
  /** Columns in use: the state, the position in the bytecode, a spare one, then variables and registers. */
  columns: number;
  private readonly spare: number;
  private readonly free: number[] = [];
  private registers = new Map<number, number>();
  private variables: number[] = [];
  private constants = new Map<number, number>();

  constructor(program: Program) {
    this.spare = program.columns + 1;
    this.columns = program.columns + 2;
  }

  phase({ code, variables }: Phase): void {
    for (const column of [...this.variables, ...this.constants.values()]) this.free.push(column);
    this.registers = new Map();
    this.variables = Array.from({ length: variables }, () => this.allocate());
    // Constants are set ahead of the code, since a branch may be the first to use one.
    const used = instructionsIn(code)
      .flatMap(operandsOf)
      .flatMap((value) => (typeof value === "number" ? [] : value.constant));
    this.constants = new Map(
      [...new Set([0, 1, ...used])].map((value) => [
        value,
        this.emit("LITERAL", this.allocate(), 0, 0, value),
      ]),
    );
    this.block(code);
  }

  private block(code: Code, keep?: readonly Value[]): void {
    const dying = lastUses(code, keep);
    for (const [i, instruction] of code.entries()) {
      this.instruction(instruction);
      for (const register of dying[i] ?? []) this.free.push(this.registers.get(register) as number);
    }
  }

  private instruction(instruction: Instruction): void {
    const define = (into: number): number => this.registers.set(into, this.allocate()).get(into) as number;
    const columnOf = (area: string, index: unknown): number =>
      area === "variable" ? this.variables[Number(index)] : Number(index);
    const operands = (): number[] => operandsOf(instruction).map((value) => this.column(value));
    switch (instruction.kind) {
      case "compute":
        this.emit(instruction.op, define(instruction.into), ...operands());
        break;
      case "lookup":
        this.emit("LOOKUP", define(instruction.into), ...operands());
        break;
      case "load": {
        const { from, index, into } = instruction;
        if (from === "input" || from === "uniform")
          this.emit(from === "input" ? "INPUT" : "UNIFORM", define(into), 0, 0, Number(index));
        else this.emit("opaque", define(into), columnOf(from, index));
        break;
      }
      case "store": {
        const [value, row] = operands();
        if (instruction.to === "record")
          this.emit("RECORD", this.spare, value, row, Number(instruction.index));
        else this.emit("opaque", columnOf(instruction.to, instruction.index), value);
        break;
      }
      case "when":
        this.unless(operands()[0], () => this.block(instruction.body));
        break;
      case "loop": {
        const [left, top] = [
          this.emit("LITERAL", this.allocate(), 0, 0, instruction.limit),
          this.bytecode.length,
        ];
        this.block(instruction.body, instruction.args);
        this.emit("sub", left, left, this.number(1));
        this.unless(this.emit("min", this.spare, left, operands()[0] ?? left), () => this.jump(top));
        break;
      }
      default: {
        // The time loop. The interpreter can pause anywhere, so this needs no budget.
        const top = this.bytecode.length;
        this.unless(this.emit("eq", this.spare, this.variables[STATUS], this.number(0)), () => {
          this.block(instruction.body);
          this.jump(top);
        });
      }
    }
  }

  private unless(condition: number, body: () => void): void {
    this.emit("JUMP_UNLESS", this.spare, condition);
    const target = this.bytecode.length - 1;
    body();
    this.bytecode[target] = this.bytecode.length;
  }

  private jump(to: number): void {
    this.emit("JUMP_UNLESS", this.spare, this.number(0), 0, to);
  }

  private number(constant: number): number {
    return this.constants.get(constant) as number;
  }

  private column(value: Value): number {
    return typeof value === "number" ? (this.registers.get(value) as number) : this.number(value.constant);
  }

  private allocate(): number {
    return this.free.pop() ?? this.columns++;
  }

  private emit(op: Opcode, destination: number, a = 0, b = 0, c = 0): number {
    this.bytecode.push(destination * OPCODES.length + OPCODES.indexOf(op), a, b, c);
    return destination;
  }
}

/** Truth values are 1 and 0 in the bytecode. */
function operation(op: Primitive, { templates }: Dialect): string {
  const logical = op === "and" || op === "or" || op === "not";
  const operands = ["a", "b", "c"].slice(0, OPERATIONS[op].length);
  const value = templates[op](
    ...operands.map((x, i) => (logical || (op === "select" && i === 0) ? `(leading(${x}) != 0.0)` : x)),
  );
  return `    case ${OPCODES.indexOf(op)}u: { return ${TRUTH_VALUED.has(op) ? `real(f32(${value}))` : value}; }`;
}

/** The program as one list of bytecode, which the `advance` shader works through. `begin` rewinds it. */
export function interpreted(program: Program, dialect: Dialect, interpreter: string): Shaders {
  const assembler = new Assembler(program);
  for (const name of PHASES) assembler.phase(program[name].unrolled ?? program[name]);
  const { bytecode, columns } = assembler;
  if (Math.max(bytecode.length, columns * OPCODES.length) > LARGEST_WORD)
    throw new InputError(
      "--backend gpu: The model is too large for a software adapter.\n  Use --backend cpu.",
    );

  const constants = {
    POSITION: program.columns,
    END: bytecode.length,
    OPCODES: OPCODES.length,
    SELECT: OPCODES.indexOf("select"),
    ...Object.fromEntries(SPECIAL.map((op) => [op, OPCODES.indexOf(op)])),
  };
  const common = [
    preludeFor(program, dialect),
    interpreter,
    ...Object.entries(constants).map(([name, value]) => `const ${name} = ${value}u;`),
    "fn operate(op: u32, a: Real, b: Real, c: Real) -> Real {\n  switch op {",
    ...PRIMITIVES.map((op) => operation(op, dialect)),
    "    default: { return Real(); }\n  }\n}",
  ].join("\n");
  const shader = (body: string): string => `${common}\nfn run() { ${body} }`;
  return {
    code: {
      begin: shader("state[at(POSITION)] = Real();"),
      advance: shader("interpret();"),
      finish: shader(""),
    },
    dialect,
    numbers: bytecode,
    columns,
    operations: { begin: 1, advance: 100, finish: 1 },
    mostPasses: ITERATIONS_PER_DISPATCH,
  };
}
