import { type Expr, isConstant } from "../symbolic/expr.js";
import { fold, nodesOf, type Substitution } from "../symbolic/graph.js";
import type { Block, KernelSource, Nested, Statement, Variable } from "./builder.js";
import { lowering } from "./elementary.js";
import { fusing } from "./fuse.js";
import { assignedIn, type Pruned, prune, pruneRepeated } from "./liveness.js";
import type { Precision } from "./precision.js";
import {
  type Code,
  type Instruction,
  instructionsIn,
  type Phase,
  type Primitive,
  type Program,
  type Slot,
  type Value,
} from "./program.js";

/** Removes dead code, decides what is kept between slices, and orders every operation. */
export function compile(source: KernelSource, precision: Precision, fused = false): Program {
  const results = new Set(source.results);
  const finish = prune(source.finish, results);
  const afterAdvance = new Set([...finish.live, source.status]);
  const advance = pruneRepeated(source.advance, afterAdvance);
  const kept = new Set([...afterAdvance, ...advance.live]);
  const begin = prune(source.begin, kept);

  const columns = new Map([...new Set([...results, ...kept])].map((variable, column) => [variable, column]));
  const given = new Set([...source.inputs, ...source.uniforms]);
  const isInvariant = fold<boolean>((node, operands) =>
    node.op === "symbol" ? given.has(node) : operands.every(Boolean),
  );
  const [primitive, fuse] = [lowering(precision), fusing(isInvariant)];
  const lower: Substitution = fused ? (root) => fuse(primitive(root)) : primitive;
  const phase = (
    { block }: Pruned,
    loads: Iterable<Variable>,
    stores: Iterable<Variable>,
    held: Set<Variable>,
  ) => new Scheduler(source, lower, isInvariant, columns).phase(block, loads, stores, held);

  const changed = assignedIn(advance.block).filter((variable) => kept.has(variable));
  const rewritten = assignedIn(finish.block).filter((variable) => results.has(variable));
  const stepping = phase(advance, [source.status, ...advance.live, ...changed], changed, kept);
  const record = instructionsIn(stepping.body).find((instruction) => instruction.kind === "record");
  return {
    precision,
    inputs: source.inputs.length,
    uniforms: source.uniforms.length,
    columns: columns.size,
    results: results.size,
    recordWidth: record?.values.length ?? 0,
    begin: phase(begin, [], kept, new Set()),
    advance: { ...stepping, status: stepping.loads[0] },
    finish: phase(finish, prune(finish.block, new Set(rewritten)).live, rewritten, new Set()),
  };
}

type Given = { readonly kind: "input" | "uniform"; readonly index: number };

/** Computes each expression just before its first use, and once only within a branch or loop. */
class Scheduler {
  private readonly hoisted: Instruction[] = [];
  private readonly registers = new Map<Expr, number>();
  private readonly variables = new Map<Variable, number>();
  private readonly given: ReadonlyMap<Expr, Given>;
  private nextRegister = 0;

  constructor(
    { inputs, uniforms }: KernelSource,
    private readonly lower: Substitution,
    private readonly isInvariant: (node: Expr) => boolean,
    private readonly columns: ReadonlyMap<Variable, number>,
  ) {
    this.given = new Map<Expr, Given>([
      ...inputs.map((node, index) => [node, { kind: "input", index }] as const),
      ...uniforms.map((node, index) => [node, { kind: "uniform", index }] as const),
    ]);
  }

  phase(block: Block, loads: Iterable<Variable>, stores: Iterable<Variable>, held: Set<Variable>): Phase {
    const slots = (variables: Iterable<Variable>): Slot[] =>
      [...new Set(variables)].map((variable) => ({
        variable: this.numberOf(variable),
        column: this.columns.get(variable) as number,
      }));
    const moves = { loads: slots(loads), stores: slots(stores) };
    const [body] = this.block(block, held);
    return { hoisted: this.hoisted, body, variables: this.variables.size, ...moves };
  }

  private numberOf(variable: Variable): number {
    if (!this.variables.has(variable)) this.variables.set(variable, this.variables.size);
    return this.variables.get(variable) as number;
  }

  /** `held` are the variables that members outside this block may still need. */
  private block(block: Block, held: ReadonlySet<Variable>, last?: Expr): [Code, Value | undefined] {
    const code: Instruction[] = [];
    const local: Expr[] = [];
    const define = (node: Expr): number => {
      if (!this.isInvariant(node)) local.push(node);
      this.registers.set(node, this.nextRegister);
      return this.nextRegister++;
    };
    const known = (node: Expr): boolean => isConstant(node) || this.registers.has(node);
    const operand = (node: Expr): Value =>
      this.registers.get(node) ?? { constant: node.value, truth: node.truth };
    const value = (expression: Expr): Value => {
      const root = this.lower(expression);
      for (const node of nodesOf([root], known)) {
        const given = this.given.get(node);
        if (node.op === "symbol" && !given) throw new Error(`${node.name} is used outside its block.`);
        const instruction: Instruction = given
          ? { ...given, into: define(node) }
          : { kind: "compute", op: node.op as Primitive, args: node.args.map(operand), into: define(node) };
        (this.isInvariant(node) ? this.hoisted : code).push(instruction);
      }
      return operand(root);
    };

    const translate = (statement: Statement): Instruction => {
      switch (statement.kind) {
        case "read":
          return { kind: "read", variable: this.numberOf(statement.variable), into: define(statement.into) };
        case "lookup":
          return { kind: "lookup", index: value(statement.index), into: define(statement.into) };
        case "assign":
          return {
            kind: "assign",
            variable: this.numberOf(statement.variable),
            value: value(statement.value),
            scratch: !held.has(statement.variable),
          };
        case "record":
          return { kind: "record", row: value(statement.row), values: statement.values.map(value) };
        case "when": {
          const condition = value(statement.condition);
          return {
            kind: "when",
            condition,
            body: this.block(statement.body, heldAround(statement, held))[0],
          };
        }
        case "loop": {
          // Members leave a loop together unless it has a condition.
          const inner = statement.again ? heldAround(statement, held) : held;
          const [body, again] = this.block(statement.body, inner, statement.again);
          return { kind: "loop", limit: statement.limit, body, again };
        }
      }
    };

    for (const statement of block) code.push(translate(statement));
    const result = last && value(last);
    for (const node of local) this.registers.delete(node);
    return [code, result];
  }
}

function heldAround({ liveAfter = new Set() }: Nested, held: ReadonlySet<Variable>): Set<Variable> {
  return new Set([...held, ...liveAfter]);
}
