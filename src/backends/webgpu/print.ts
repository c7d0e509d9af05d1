import {
  type Code,
  cellsOf,
  type Index,
  type Instruction,
  instructionsIn,
  PHASES,
  type PhaseName,
  type Program,
  type Readable,
  STATUS,
  type Value,
  type Writable,
  workOf,
  worstCase,
} from "../../kernel/program.js";
import type { Dialect } from "./dialect.js";

/** Below the 65,535 at which Mesa's software driver ends loops. */
export const ITERATIONS_PER_DISPATCH = 60_000;
const MOST_JOINED_INSTRUCTIONS = 1000;
/** The operations that take as long as reading or writing one word of a buffer. */
const ACCESS_COST = 8;

/** A program as shaders, with what they need of a device. */
export interface Shaders {
  readonly dialect: Dialect;
  readonly code: Readonly<Record<PhaseName, string>>;
  /** Whether `begin` also takes the first slice. */
  readonly beginAdvances?: boolean;
  /** What goes ahead of a batch's table. */
  readonly numbers: readonly number[];
  /** The columns of the state buffer, scratch space included. */
  readonly columns: number;
  /** At most, for one member: of `begin`, of one pass of `advance`, and of `finish`. */
  readonly operations: Readonly<Record<PhaseName, number>>;
  /** The passes that one dispatch may make. */
  readonly mostPasses: number;
}

export const uniformVectors = (program: Program, { words }: Dialect): number =>
  Math.max(1, Math.ceil((words * program.uniforms) / 4));

const braced = (head: string, lines: string[]): string[] => [
  `${head} {`,
  ...lines.map((line) => `  ${line}`),
  "}",
];

/** `k` counts the passes of a repeat. */
function indexText(index: Index): string {
  if (typeof index === "number") return `${index}u`;
  if ("listedAt" in index) return `whole(table[${index.listedAt}u + k])`;
  return `${index.first}u ${index.stride < 0 ? "-" : "+"} ${Math.abs(index.stride)}u * k`;
}

function place(area: Readable | Writable, index: Index, row = ""): string {
  switch (area) {
    case "variable":
      return `v${index}`;
    case "uniform":
      return `uniform_at(${indexText(index)})`;
    case "number":
      return `table[${indexText(index)}]`;
    case "input":
      return `inputs[at(${indexText(index)})]`;
    case "record":
      return `records[record_at(${row}, ${indexText(index)})]`;
    case "cell":
      return `state[at(FIRST_CELL + ${indexText(index)})]`;
    case "state":
      return `state[at(${indexText(index)})]`;
  }
}

function printCode(code: Code, dialect: Dialect): string[] {
  const text = (value: Value): string =>
    typeof value === "number"
      ? `r${value}`
      : value.truth
        ? String(value.constant !== 0)
        : dialect.literal(value.constant);
  const define = (into: number, expression: string): string[] => [`let r${into} = ${expression};`];
  const running = `leading(v${STATUS}) == 0.0`;

  return code.flatMap((instruction: Instruction): string[] => {
    const args = "args" in instruction ? instruction.args.map(text) : [];
    const body = "body" in instruction ? printCode(instruction.body, dialect) : [];
    switch (instruction.kind) {
      case "compute":
        return define(instruction.into, dialect.templates[instruction.op](...args));
      case "load": {
        const value = place(instruction.from, instruction.index);
        return define(instruction.into, instruction.truth ? `leading(${value}) != 0.0` : value);
      }
      case "store":
        return [
          `${place(instruction.to, instruction.index, args[1])} = ${instruction.truth ? `real(f32(${args[0]}))` : args[0]};`,
        ];
      case "lookup":
        return define(instruction.into, `table[FIRST_ENTRY + whole(${args[0]})]`);
      case "when":
        return braced(`if (${args[0]})`, body);
      case "loop":
        return braced(`for (var i = 0u; i < ${instruction.limit}u; i++)`, [
          ...body,
          ...args.map((again) => `if (!${again}) { break; }`),
        ]);
      case "repeat":
        // A limit that the compiler could see would invite it to unroll the loop again.
        return braced(`for (var k = 0u; k < ${instruction.limit}u + batch.zero; k++)`, body);
      default:
        return [
          ...braced("for (var slice = 0u; slice < batch.budget; slice++)", [
            ...body,
            `if (!(${running})) { break; }`,
          ]),
          `if (${running}) { list_as_unfinished(); }`,
        ];
    }
  });
}

export function preludeFor(program: Program, dialect: Dialect): string {
  return [
    dialect.prelude,
    `const UNIFORM_VECTORS = ${uniformVectors(program, dialect)};`,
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
    `var copy: array<Real, ${columns}>;`,
    ...eachColumn("copy[c] = state[at(c)];"),
    ...lines.map((line) => line.replace(/state\[at\((\d+u)\)\]/, "copy[$1]")),
    ...eachColumn("state[at(c)] = copy[c];"),
  ];
}

/** The same lines on local variables in place of the state, of which the columns they set are then stored. */
function onLocalState(lines: readonly string[], program: Program): string[] {
  const stored = instructionsIn([...program.begin.code, ...program.advance.code]).flatMap((instruction) =>
    instruction.kind === "store" && instruction.to === "state" ? [Number(instruction.index)] : [],
  );
  return [
    ...Array.from({ length: program.columns }, (_, column) => `var s${column}: Real;`),
    ...lines.map((line) => line.replace(/state\[at\((\d+)u\)\]/, "s$1")),
    ...[...new Set(stored)].map((column) => `${place("state", column)} = s${column};`),
  ];
}

const isAccess = (instruction: Instruction): boolean =>
  instruction.kind === "lookup" ||
  (instruction.kind === "load" && instruction.from !== "variable" && instruction.from !== "uniform") ||
  (instruction.kind === "store" && instruction.to !== "variable");

/** Whether moving the state costs so much of the kernel's time that `begin` should take the first slice too. */
function isTiny({ begin, advance }: Program, dialect: Dialect): boolean {
  const [first, later] = [begin, advance].map(({ code }) => instructionsIn(code));
  return (
    dialect.cost * (first.length + later.length) <= MOST_JOINED_INSTRUCTIONS &&
    !first.some((instruction) => "limit" in instruction) &&
    !advance.unrolled
  );
}

/** Nothing in the shaders comes from a name in the study. */
export function printWgsl(program: Program, dialect: Dialect, staged = false): Shaders {
  const linesOf = (name: PhaseName): string[] => {
    const { variables, code } = program[name];
    const lines = [
      ...Array.from({ length: variables }, (_, i) => `var v${i}: Real;`),
      ...printCode(code, dialect),
    ];
    const body = staged ? onCopyOfState(lines, program.columns) : lines;
    return name === "advance"
      ? braced(`if (leading(${place("state", program.statusColumn)}) == 0.0)`, body)
      : body;
  };
  const shader = (lines: string[]): string =>
    [preludeFor(program, dialect), ...braced("fn run()", lines)].join("\n");
  const [begin, advance, finish] = PHASES.map(linesOf);
  const beginAdvances = !staged && isTiny(program, dialect);
  const { pass, around } = workOf(program);
  const cost = (name: PhaseName): number =>
    1 +
    worstCase(program[name].code, (instruction) =>
      instruction.kind === "compute" ? dialect.cost : isAccess(instruction) ? ACCESS_COST * dialect.words : 0,
    );
  return {
    dialect,
    code: {
      begin: shader(beginAdvances ? onLocalState([...braced("", begin), ...advance], program) : begin),
      advance: shader(advance),
      finish: shader(finish),
    },
    beginAdvances,
    numbers: program.numbers,
    columns: program.columns + cellsOf(program),
    operations: { begin: cost("begin"), advance: cost("advance"), finish: cost("finish") },
    mostPasses:
      (ITERATIONS_PER_DISPATCH - around.iterations - (staged ? 2 * program.columns : 0)) /
      (1 + pass.iterations),
  };
}
