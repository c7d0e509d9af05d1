import { type Expr, isConstant } from "../../symbolic/expr.js";
import { nodesOf, type Substitution } from "../../symbolic/graph.js";
import { countNode } from "../../symbolic/node-count.js";
import { NodeMap } from "../../symbolic/node-map.js";
import type { Block, Nested, Statement, Variable } from "../builder.js";
import { type Code, type Instruction, type Phase, type Primitive, STATUS, type Value } from "../program.js";

/** What the phases of one kernel share. */
export interface Setting {
  readonly given: ReadonlyMap<Expr, { readonly from: "input" | "uniform"; readonly index: number }>;
  readonly status: Variable;
  readonly columns: ReadonlyMap<Variable, number>;
  /** Rewrites an expression in primitive operations. */
  readonly lower: Substitution;
  /** Whether it depends on inputs and uniforms alone. */
  isInvariant(node: Expr): boolean;
}

export interface PhaseSource {
  readonly block: Block;
  /** Variables that start at zero, that are read from the state buffer, and that are written to it. */
  readonly zeroed?: Iterable<Variable>;
  readonly loaded?: Iterable<Variable>;
  readonly stored: Iterable<Variable>;
  /** Makes the block a time loop, in which finished members must keep these variables. */
  readonly held?: ReadonlySet<Variable>;
}

/** A set for each block around a statement. */
type Held = readonly ReadonlySet<Variable>[];

export const schedule = (setting: Setting, source: PhaseSource): Phase =>
  new Scheduler(setting).phase(source);

/** Computes each expression just before its first use, and once only within a branch or loop. */
class Scheduler {
  private readonly hoisted: Instruction[] = [];
  private readonly registers = new NodeMap<number>();
  private readonly variables: Map<Variable, number>;
  private nextRegister = 0;

  constructor(private readonly setting: Setting) {
    this.variables = new Map([[setting.status, STATUS]]);
  }

  phase({ block, zeroed = [], loaded = [], stored, held }: PhaseSource): Phase {
    const { columns } = this.setting;
    const columnOf = (variable: Variable): number => columns.get(variable) as number;
    const inOrder = (variables: Iterable<Variable>): Variable[] =>
      [...new Set(variables)].sort((a, b) => a.id - b.id);
    const store = (to: "state" | "variable", index: number, value: Value): Instruction => ({
      kind: "store",
      to,
      index,
      args: [value],
      masked: false,
    });
    const copy = (variable: Variable, from: "state" | "variable"): Code => {
      const [into, column, number] = [this.nextRegister++, columnOf(variable), this.numberOf(variable)];
      return from === "state"
        ? [{ kind: "load", into, from, index: column }, store("variable", number, into)]
        : [{ kind: "load", into, from, index: number }, store("state", column, into)];
    };

    const before = [
      ...inOrder(zeroed).map((variable) =>
        store("variable", this.numberOf(variable), { constant: 0, truth: false }),
      ),
      ...inOrder(loaded).flatMap((variable) => copy(variable, "state")),
    ];
    const [body] = this.block(block, held ? [held] : []);
    const after = inOrder(stored).flatMap((variable) => copy(variable, "variable"));
    const middle: Code = held ? [{ kind: "slice", body }] : body;
    return {
      code: [...before, ...this.hoisted, ...middle, ...after],
      variables: this.variables.size,
      cells: 0,
    };
  }

  private readonly isKnown = (node: Expr): boolean =>
    isConstant(node) || this.registers.get(node) !== undefined;

  /** What every pass of a loop would compute alike, such as the factors in a Newton iteration. */
  private unchangedIn(loop: Nested): Expr[] {
    const { lower, given } = this.setting;
    const usedIn = ({ body }: Nested): Expr[] =>
      body.flatMap((statement) =>
        statement.kind === "assign" ? statement.value : statement.kind === "loop" ? usedIn(statement) : [],
      );
    const unchanged = new NodeMap<boolean>();
    return nodesOf(usedIn(loop).map(lower), this.isKnown).filter((node) => {
      unchanged.set(
        node,
        node.op === "symbol" ? given.has(node) : node.args.every((arg) => unchanged.get(arg) ?? true),
      );
      return unchanged.get(node);
    });
  }

  private numberOf(variable: Variable): number {
    if (!this.variables.has(variable)) this.variables.set(variable, this.variables.size);
    return this.variables.get(variable) as number;
  }

  /** `held` are the variables that members outside this block may still need. */
  private block(block: Block, held: Held, last?: Expr): [Code, Value[]] {
    const { given, lower, isInvariant } = this.setting;
    const code: Instruction[] = [];
    const local: Expr[] = [];
    const define = (node: Expr, hoisted = false): number => {
      countNode();
      if (!hoisted) local.push(node);
      this.registers.set(node, this.nextRegister);
      return this.nextRegister++;
    };
    const operand = (node: Expr): Value =>
      this.registers.get(node) ?? { constant: node.value, truth: node.truth };
    const emit = (node: Expr): void => {
      const [source, hoisted] = [node.op === "symbol" ? given.get(node) : undefined, isInvariant(node)];
      if (node.op === "symbol" && !source) throw new Error(`${node.name} is used outside its block.`);
      const args = node.args.map(operand);
      const into = define(node, hoisted);
      const target = hoisted ? this.hoisted : code;
      if (source) target.push({ kind: "load", from: source.from, index: source.index, into });
      else if (node.op === "lookup") target.push({ kind: "lookup", args, into });
      else target.push({ kind: "compute", op: node.op as Primitive, args, into });
    };
    const value = (expression: Expr): Value => {
      const root = lower(expression);
      if (!this.isKnown(root)) for (const node of nodesOf([root], this.isKnown)) emit(node);
      return operand(root);
    };

    const translate = (statement: Statement): Instruction => {
      switch (statement.kind) {
        case "read":
          return {
            kind: "load",
            from: "variable",
            index: this.numberOf(statement.variable),
            into: define(statement.into),
          };
        case "lookup":
          return { kind: "lookup", args: [value(statement.index)], into: define(statement.into) };
        case "assign": {
          const { variable } = statement;
          return {
            kind: "store",
            to: "variable",
            index: this.numberOf(variable),
            args: [value(statement.value)],
            masked: held.some((variables) => variables.has(variable)),
          };
        }
        case "record":
          return {
            kind: "store",
            to: "record",
            index: statement.column,
            args: [statement.value, statement.row].map(value),
            masked: true,
          };
        case "when":
          return {
            kind: "when",
            args: [value(statement.condition)],
            body: this.block(statement.body, statement.uniform ? held : heldAround(statement, held))[0],
          };
        case "loop": {
          for (const node of this.unchangedIn(statement)) emit(node);
          // Members leave a loop together unless it has a condition.
          const [body, args] = this.block(
            statement.body,
            statement.again ? heldAround(statement, held) : held,
            statement.again,
          );
          return { kind: "loop", limit: statement.limit, body, args };
        }
      }
    };

    for (const statement of block) code.push(translate(statement));
    const result = last ? [value(last)] : [];
    for (const node of local) this.registers.set(node, undefined);
    return [code, result];
  }
}

const heldAround = ({ liveAfter }: Nested, held: Held): Held => (liveAfter ? [...held, liveAfter] : held);
