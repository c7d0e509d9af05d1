// Prints a program as C, with a member in each lane of a vector. It does what the WebAssembly printer's code does, operation
// for operation, so both give the same bits. The macros are those of the headers in native/.

import { type FunctionLengths, Pieces } from "../../kernel/passes/pieces.js";
import { F64 } from "../../kernel/precision.js";
import type {
  Code,
  Index,
  Instruction,
  PhaseName,
  Primitive,
  Program,
  Readable,
  Store,
  Value,
} from "../../kernel/program.js";
import { instructionsIn, PHASES, STATUS } from "../../kernel/program.js";

const TRUTH_VALUED: ReadonlySet<Primitive> = new Set(["lt", "le", "eq", "and", "or", "not", "finite"]);

/** The time and memory that a C compiler takes grow with the square of a function's length. */
const FUNCTION_LENGTHS: FunctionLengths = { whole: 12_000, piece: 1000 };

/** Seventeen digits name one double, and every C compiler reads them exactly. */
function literal(value: number): string {
  if (Number.isNaN(value)) return '__builtin_nan("")';
  const size = Number.isFinite(value) ? Math.abs(value).toExponential(16) : "__builtin_inf()";
  return value < 0 || Object.is(value, -0) ? `-${size}` : size;
}

const call =
  (name: string) =>
  (...args: string[]): string =>
    `${name}(${args.join(", ")})`;
const infix =
  (operator: string) =>
  (a: string, b: string): string =>
    `${a} ${operator} ${b}`;

const TEMPLATES: Readonly<Record<Primitive, (...args: string[]) => string>> = {
  add: infix("+"),
  sub: infix("-"),
  mul: infix("*"),
  div: infix("/"),
  and: infix("&"),
  or: infix("|"),
  neg: (a) => `-${a}`,
  not: (a) => `~${a}`,
  opaque: (a) => a,
  finite: (a) => `LT(ABS(${a}), SPLAT(${literal(F64.huge)}))`,
  fma: call("FMA"),
  fnma: call("FNMA"),
  abs: call("ABS"),
  sqrt: call("SQRT"),
  min: call("MIN"),
  max: call("MAX"),
  select: call("SELECT"),
  lt: call("LT"),
  le: call("LE"),
  eq: call("EQ"),
  floor: call("FLOOR"),
  round: call("ROUND"),
  exp2: call("EXP2"),
  exponent: call("EXPONENT"),
};

function indexText(index: Index): string {
  if (typeof index === "number") return String(index);
  return "listedAt" in index
    ? `(long)numbers[${index.listedAt} + k]`
    : `(${index.first} + ${index.stride} * k)`;
}

const READING_THE_CALL = ["const Call at = *call;", "const unsigned long long stride = at.stride;"];

/** A cell holds a truth value as 1 or 0. */
const asReal = (truth: string): string => `SELECT(${truth}, SPLAT(1), SPLAT(0))`;
const asTruth = (real: string): string => `LT(SPLAT(0), ${real})`;

/** The name of a mask, or none where every lane counts. */
type Mask = string | undefined;

/** Every statement is printed once for each of several vectors, whose independent operations hide each other's latency. */
class FunctionPrinter {
  private lines: string[] = [];
  private readonly functions: string[] = [];
  private readonly truths = new Set<number>();
  private readonly copies: readonly number[];
  private masks = 0;
  /** The registers of the piece that is being printed, if one is. */
  private inPiece: Set<number> | undefined;
  private inRepeat = false;

  constructor(
    private readonly program: Program,
    private readonly name: PhaseName,
    vectors: number,
    private readonly pieces: Pieces | undefined,
  ) {
    this.copies = Array.from({ length: vectors }, (_, c) => c);
  }

  print(): string {
    const { lines, copies, name } = this;
    const { code, variables } = this.program[name];
    lines.push(
      `static unsigned ${name}(char *memory, const Call *call) {`,
      ...READING_THE_CALL,
      "unsigned unfinished = 0;",
      `for (unsigned long long member = at.member; member < at.end; member += ${copies.length} * sizeof(Real)) {`,
    );
    if (name === "advance") {
      const running = copies.map(
        (c) => `BITS(EQ(${this.place("state", this.program.statusColumn, c)}, SPLAT(0)))`,
      );
      lines.push(`if (!(${running.join(" | ")})) continue;`);
    }
    for (let i = 0; i < variables; i++)
      this.each((c) => `${this.pieces ? "" : "Real "}${this.place("variable", i, c)} = SPLAT(0);`);
    this.block(code, undefined);
    lines.push("}", "return unfinished;", "}");
    return [...this.functions, lines.join("\n")].join("\n");
  }

  private callPiece(piece: Code, mask: Mask): void {
    const [name, outer] = [`${this.name}${this.functions.length}`, this.lines];
    const masks = mask ? this.copies.map((c) => `${mask}_${c}`) : [];
    const parameters = ["char *memory", "const Call *call", "unsigned long long member", "long k"];
    outer.push(`${name}(${["memory", "call", "member", this.inRepeat ? "k" : "0", ...masks].join(", ")});`);
    this.lines = [
      `static __attribute__((noinline)) void ${name}(${[...parameters, ...masks.map((one) => `Truth ${one}`)].join(", ")}) {`,
      ...READING_THE_CALL,
    ];
    this.inPiece = new Set();
    this.block(piece, mask);
    this.functions.push([...this.lines, "}"].join("\n"));
    [this.lines, this.inPiece] = [outer, undefined];
  }

  private each(statement: (copy: number) => string): void {
    for (const c of this.copies) this.lines.push(statement(c));
  }

  private any(mask: string): string {
    return this.copies.map((c) => `BITS(${mask}_${c})`).join(" | ");
  }

  private isTruth(value: Value): boolean {
    return typeof value === "number" ? this.truths.has(value) : value.truth;
  }

  private value(value: Value, c: number): string {
    if (typeof value !== "number")
      return value.truth ? (value.constant ? "YES" : "NO") : `SPLAT(${literal(value.constant)})`;
    const cell = this.inPiece?.has(value) ? undefined : this.pieces?.registerCell(value);
    if (cell === undefined) return `r${value}_${c}`;
    return this.truths.has(value) ? asTruth(this.place("cell", cell, c)) : this.place("cell", cell, c);
  }

  private place(area: Readable, index: Index, c: number): string {
    const i = indexText(index);
    switch (area) {
      case "variable":
        return this.pieces ? this.place("cell", this.pieces.variableCell(Number(index)), c) : `v${i}_${c}`;
      case "number":
        return `SPLAT(numbers[${i}])`;
      case "uniform":
        return `SPLAT(((double *)(memory + at.uniforms))[${i}])`;
      case "cell":
        return `((Real *)(memory + at.cells))[${i} * ${this.copies.length} + ${c}]`;
      default:
        return `AT(${area === "input" ? "at.inputs" : "at.state"} + member + ${i} * stride + ${c} * sizeof(Real))`;
    }
  }

  private define(into: number, truth: boolean, expression: (copy: number) => string): void {
    if (truth) this.truths.add(into);
    this.each((c) => `${truth ? "Truth" : "Real"} r${into}_${c} = ${expression(c)};`);
    this.inPiece?.add(into);
    const cell = this.pieces?.registerCell(into);
    if (cell !== undefined) this.store({ to: "cell", index: cell, args: [into], truth }, undefined);
  }

  private newMask(outer: Mask, condition: (copy: number) => string): string {
    const name = `m${this.masks++}`;
    this.each((c) => `Truth ${name}_${c} = ${condition(c)}${outer ? ` & ${outer}_${c}` : ""};`);
    return name;
  }

  private block(code: Code, mask: Mask): void {
    if (!this.pieces || this.inPiece) {
      for (const instruction of code) this.instruction(instruction, mask);
      return;
    }
    for (const part of this.pieces.partsOf(code)) {
      if ("piece" in part) this.callPiece(part.piece, mask);
      else this.instruction(part.frame, mask);
    }
  }

  private instruction(instruction: Instruction, mask: Mask): void {
    const { lines } = this;
    const args = (c: number): string[] =>
      "args" in instruction ? instruction.args.map((arg) => this.value(arg, c)) : [];
    switch (instruction.kind) {
      case "compute": {
        const { op, into } = instruction;
        const choosesTruth = op === "select" && this.isTruth(instruction.args[1]);
        const template = choosesTruth
          ? (m: string, a: string, b: string) => `(${m} & ${a}) | (~${m} & ${b})`
          : TEMPLATES[op];
        this.define(into, choosesTruth || TRUTH_VALUED.has(op), (c) => template(...args(c)));
        break;
      }
      case "load": {
        const { from, index, into, truth = false } = instruction;
        this.define(into, truth, (c) =>
          truth ? asTruth(this.place(from, index, c)) : this.place(from, index, c),
        );
        break;
      }
      case "lookup":
        this.define(
          instruction.into,
          false,
          (c) => `lookup(memory, &at, ${args(c)[0]}, ${mask ? `${mask}_${c}` : "YES"})`,
        );
        break;
      case "store":
        this.store(instruction, instruction.masked ? mask : undefined);
        break;
      case "when": {
        const inner = this.newMask(mask, (c) => args(c)[0]);
        lines.push(`if (${this.any(inner)}) {`);
        this.block(instruction.body, inner);
        lines.push("}");
        break;
      }
      case "repeat":
        lines.push(`for (long k = 0; k < ${instruction.limit}; k++) {`);
        this.inRepeat = true;
        this.block(instruction.body, mask);
        this.inRepeat = false;
        lines.push("}");
        break;
      case "loop": {
        const inner = instruction.args.length > 0 ? this.newMask(mask, () => "YES") : undefined;
        lines.push(`for (int i = 0; i < ${instruction.limit}; i++) {`);
        this.block(instruction.body, inner ?? mask);
        if (inner) {
          this.each((c) => `${inner}_${c} &= ${args(c)[0]};`);
          lines.push(`if (!(${this.any(inner)})) break;`);
        }
        lines.push("}");
        break;
      }
      case "slice":
        this.slice(instruction.body);
    }
  }

  private store({ to, index, args: [value, row], truth }: Omit<Store, "kind" | "masked">, mask: Mask): void {
    this.each((c) => {
      const real = truth ? asReal(this.value(value, c)) : this.value(value, c);
      if (to === "record") {
        const column = `memory + at.records + member + ${indexText(index)} * stride + ${c} * sizeof(Real)`;
        return `record(${column}, ${this.program.recordWidth} * stride, ${this.value(row, c)}, ${real}, ${mask ? `${mask}_${c}` : "YES"});`;
      }
      const place = this.place(to, index, c);
      return `${place} = ${mask ? `SELECT(${mask}_${c}, ${real}, ${place})` : real};`;
    });
  }

  /** It ends early once idle lanes have cost more than moving the members that still run would. */
  private slice(body: Code): void {
    const isRunning = (c: number): string => `EQ(${this.place("variable", STATUS, c)}, SPLAT(0))`;
    const running = this.newMask(undefined, isRunning);
    this.lines.push("for (unsigned pass = at.budget, idle = 0;;) {");
    this.block(body, running);
    this.each((c) => `${running}_${c} = ${isRunning(c)};`);
    this.lines.push(
      `unsigned busy = ${this.copies.map((c) => `COUNT(${running}_${c})`).join(" + ")};`,
      `idle += ${this.copies.length} * WIDTH - busy;`,
      "if (idle >= busy * at.patience || --pass == 0) { unfinished += busy > 0; break; }",
      "}",
    );
  }
}

/** The vectors that a kernel runs side by side. A larger one has work enough of its own, and no registers to spare. */
export function interleavedVectors({ advance }: Program): number {
  const size = instructionsIn(advance.code).length;
  return size <= 1000 ? 2 : 1;
}

/** Nothing in the text comes from a name in the study. `cells` is the scratch space that a member needs. */
export function printC(
  program: Program,
  vectors: number,
  lengths = FUNCTION_LENGTHS,
): { readonly text: string; readonly cells: number } {
  const numbers = `static const double numbers[] = {${[...program.numbers, 0].map(literal).join(", ")}};`;
  const pieces = PHASES.map((name) => Pieces.of(program[name], lengths));
  const phases = PHASES.map((name, i) => new FunctionPrinter(program, name, vectors, pieces[i]).print());
  return {
    text: [numbers, ...phases, ""].join("\n"),
    cells: Math.max(...PHASES.map((name, i) => (pieces[i] ?? program[name]).cells)),
  };
}
