import {
  type Code,
  cellsOf,
  type Index,
  type Instruction,
  type PhaseName,
  type Primitive,
  type Program,
  type Readable,
  STATUS,
  type Value,
  type Writable,
  workOf,
} from "../../kernel/program.js";

/** Below the 65,535 at which Mesa's software driver ends loops. */
export const ITERATIONS_PER_DISPATCH = 60_000;

/** A program as shaders, with what they need of a device. */
export interface Shaders {
  readonly code: Readonly<Record<PhaseName, string>>;
  /** What goes ahead of a batch's table. */
  readonly numbers: readonly number[];
  /** Of the state buffer, scratch space included. */
  readonly columns: number;
  /** Bounds for the time loop: the work of one pass, and the passes of one dispatch. */
  readonly operationsPerPass: number;
  readonly mostPasses: number;
}

export const uniformVectors = (program: Program): number => Math.max(1, Math.ceil(program.uniforms / 4));

type Template = (...args: string[]) => string;
const infix =
  (operator: string): Template =>
  (a, b) =>
    `${a} ${operator} ${b}`;
const call =
  (name: string): Template =>
  (...args) =>
    `${name}(${args.join(", ")})`;

export const TEMPLATES: Readonly<Record<Primitive, Template>> = {
  add: infix("+"),
  sub: infix("-"),
  mul: infix("*"),
  div: infix("/"),
  lt: infix("<"),
  le: infix("<="),
  eq: infix("=="),
  and: infix("&"),
  or: infix("|"),
  fma: call("fma"),
  fnma: (a, b, c) => `fma(-${a}, ${b}, ${c})`,
  neg: (a) => `-${a}`,
  not: (a) => `!${a}`,
  select: (condition, a, b) => `select(${b}, ${a}, ${condition})`,
  abs: call("abs"),
  sqrt: call("sqrt"),
  min: call("min"),
  max: call("max"),
  floor: call("floor"),
  round: call("round"),
  exp2: call("power_of_two"),
  exponent: call("exponent"),
  opaque: call("opaque"),
  finite: call("finite"),
};

function text(value: Value): string {
  if (typeof value === "number") return `r${value}`;
  if (value.truth) return String(value.constant !== 0);
  const single = Math.fround(value.constant);
  if (Number.isFinite(single)) return single < 0 ? `(${single}f)` : `${single}f`;
  // A constant infinity or NaN would not compile.
  return `bitcast<f32>(${new Uint32Array(Float32Array.of(single).buffer)[0]}u ^ batch.zero)`;
}

/** `k` counts the passes of a repeat. */
function indexText(index: Index): string {
  if (typeof index === "number") return `${index}u`;
  if ("listedAt" in index) return `u32(table[${index.listedAt}u + k])`;
  return `${index.first}u ${index.stride < 0 ? "-" : "+"} ${Math.abs(index.stride)}u * k`;
}

function place(area: Readable | Writable, index: Index, row?: Value): string {
  switch (area) {
    case "variable":
      return `v${index}`;
    case "uniform":
      return `batch.uniforms[${Number(index) >> 2}][${Number(index) & 3}]`;
    case "number":
      return `table[${indexText(index)}]`;
    case "input":
      return `inputs[at(${indexText(index)})]`;
    case "record":
      return `records[record_at(${text(row as Value)}, ${indexText(index)})]`;
    case "cell":
      return `state[at(FIRST_CELL + ${indexText(index)})]`;
    case "state":
      return `state[at(${indexText(index)})]`;
  }
}

function printInstruction(instruction: Instruction): string[] {
  const define = (into: number, expression: string): string[] => [`let r${into} = ${expression};`];
  switch (instruction.kind) {
    case "compute":
      return define(instruction.into, TEMPLATES[instruction.op](...instruction.args.map(text)));
    case "load":
      return define(
        instruction.into,
        place(instruction.from, instruction.index) + (instruction.truth ? " != 0.0" : ""),
      );
    case "store": {
      const [value, row] = instruction.args;
      return [
        `${place(instruction.to, instruction.index, row)} = ${instruction.truth ? `f32(${text(value)})` : text(value)};`,
      ];
    }
    case "lookup":
      return define(instruction.into, `table[FIRST_ENTRY + u32(${text(instruction.args[0])})]`);
    case "when":
      return braced(`if (${text(instruction.args[0])})`, printCode(instruction.body));
    case "loop": {
      const leave = instruction.args.map((again) => `if (!${text(again)}) { break; }`);
      return braced(`for (var i = 0u; i < ${instruction.limit}u; i++)`, [
        ...printCode(instruction.body),
        ...leave,
      ]);
    }
    case "repeat":
      // A limit that the compiler could see would invite it to unroll the loop again.
      return braced(
        `for (var k = 0u; k < ${instruction.limit}u + batch.zero; k++)`,
        printCode(instruction.body),
      );
    case "slice":
      return [
        ...braced("for (var slice = 0u; slice < batch.budget; slice++)", [
          ...printCode(instruction.body),
          `if (v${STATUS} != 0.0) { break; }`,
        ]),
        `if (v${STATUS} == 0.0) { atomicStore(&flags.unfinished, 1u); }`,
      ];
  }
}

const printCode = (code: Code): string[] => code.flatMap(printInstruction);
const braced = (head: string, lines: string[]): string[] => [
  `${head} {`,
  ...lines.map((line) => `  ${line}`),
  "}",
];

export function withSizes(frame: string, program: Program): string {
  return [
    frame,
    `const UNIFORM_VECTORS = ${uniformVectors(program)};`,
    `const RECORD_WIDTH = ${program.recordWidth}u;`,
    `const FIRST_CELL = ${program.columns}u;`,
    `const FIRST_ENTRY = ${program.numbers.length}u;`,
  ].join("\n");
}

/** The same lines on a private copy of the state, which one loop reads and another writes back. */
function onCopyOfState(lines: readonly string[], columns: number): string[] {
  const eachColumn = (statement: string): string[] =>
    braced(`for (var c = 0u; c < ${columns}u + batch.zero; c++)`, [statement]);
  return [
    `var copy: array<f32, ${columns}>;`,
    ...eachColumn("copy[c] = state[at(c)];"),
    ...lines.map((line) => line.replace(/state\[at\((\d+u)\)\]/, "copy[$1]")),
    ...eachColumn("state[at(c)] = copy[c];"),
  ];
}

/** Nothing in the shaders comes from a name in the study. */
export function printWgsl(program: Program, frame: string, staged = false): Shaders {
  const shader = (name: PhaseName): string => {
    const { variables, code } = program[name];
    const lines = [...Array.from({ length: variables }, (_, i) => `var v${i}: f32;`), ...printCode(code)];
    const body = staged ? onCopyOfState(lines, program.columns) : lines;
    const guarded =
      name === "advance" ? braced(`if (${place("state", program.statusColumn)} == 0.0)`, body) : body;
    return [withSizes(frame, program), ...braced("fn run()", guarded)].join("\n");
  };
  const { pass, around } = workOf(program);
  return {
    code: { begin: shader("begin"), advance: shader("advance"), finish: shader("finish") },
    numbers: program.numbers,
    columns: program.columns + cellsOf(program),
    operationsPerPass: Math.max(1, pass.operations),
    mostPasses:
      (ITERATIONS_PER_DISPATCH - around.iterations - (staged ? 2 * program.columns : 0)) /
      (1 + pass.iterations),
  };
}
