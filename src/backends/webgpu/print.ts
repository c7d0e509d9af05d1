import type { Code, Instruction, Phase, Primitive, Program, Value } from "../../kernel/program.js";

export const PHASES = ["begin", "advance", "finish"] as const;
export type PhaseName = (typeof PHASES)[number];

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

const TEMPLATES: Readonly<Record<Primitive, Template>> = {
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

function printInstruction(instruction: Instruction): string[] {
  const define = (into: number, expression: string): string[] => [`let r${into} = ${expression};`];
  switch (instruction.kind) {
    case "compute":
      return define(instruction.into, TEMPLATES[instruction.op](...instruction.args.map(text)));
    case "input":
      return define(instruction.into, `inputs[at(${instruction.index}u)]`);
    case "uniform":
      return define(instruction.into, `batch.uniforms[${instruction.index >> 2}][${instruction.index & 3}]`);
    case "lookup":
      return define(instruction.into, `table[u32(${text(instruction.index)})]`);
    case "read":
      return define(instruction.into, `v${instruction.variable}`);
    case "assign":
      return [`v${instruction.variable} = ${text(instruction.value)};`];
    case "record":
      return instruction.values.map(
        (value, i) => `records[record_at(${text(instruction.row)}, ${i}u)] = ${text(value)};`,
      );
    case "when":
      return braced(`if (${text(instruction.condition)})`, printCode(instruction.body));
    case "loop": {
      const leave = instruction.again === undefined ? [] : [`if (!${text(instruction.again)}) { break; }`];
      return braced(`for (var i = 0u; i < ${instruction.limit}u; i++)`, [
        ...printCode(instruction.body),
        ...leave,
      ]);
    }
  }
}

const printCode = (code: Code): string[] => code.flatMap(printInstruction);
const braced = (head: string, lines: string[]): string[] => [
  `${head} {`,
  ...lines.map((line) => `  ${line}`),
  "}",
];

function printPhase(phase: Phase, body: string[]): string[] {
  return [
    ...Array.from({ length: phase.variables }, (_, i) => `var v${i}: f32;`),
    ...phase.loads.map(({ variable, column }) => `v${variable} = state[at(${column}u)];`),
    ...printCode(phase.hoisted),
    ...body,
    ...phase.stores.map(({ variable, column }) => `state[at(${column}u)] = v${variable};`),
  ];
}

function printSlice({ advance }: Program): string[] {
  const status = `v${advance.status.variable}`;
  const pass = [...printCode(advance.body), `if (${status} != 0.0) { break; }`];
  return braced(`if (state[at(${advance.status.column}u)] == 0.0)`, [
    ...printPhase(advance, braced("for (var slice = 0u; slice < batch.budget; slice++)", pass)),
    `if (${status} == 0.0) { atomicStore(&flags.unfinished, 1u); }`,
  ]);
}

/** One phase as a shader. Nothing in it comes from a name in the study. */
export function printWgsl(frame: string, program: Program, name: PhaseName): string {
  const body =
    name === "advance" ? printSlice(program) : printPhase(program[name], printCode(program[name].body));
  return [
    frame,
    `const UNIFORM_VECTORS = ${uniformVectors(program)};`,
    `const RECORD_WIDTH = ${program.recordWidth}u;`,
    ...braced("fn run()", body),
  ].join("\n");
}
