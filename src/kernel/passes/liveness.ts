import type { Expr } from "../../symbolic/expr.js";
import { NodeMap } from "../../symbolic/node-map.js";
import type { Block, Statement, Variable } from "../builder.js";

export interface Pruned {
  readonly block: Block;
  /** Variables whose value on entry matters. */
  readonly live: ReadonlySet<Variable>;
}

/** Drops every statement that cannot affect the variables in `wanted` or a record. */
export function prune(block: Block, wanted: ReadonlySet<Variable>): Pruned {
  const pruner = new Pruner(wanted);
  return { block: pruner.once(block), live: pruner.live };
}

/** The same for a block that runs once or more. */
export function pruneRepeated(block: Block, wanted: ReadonlySet<Variable>): Pruned {
  const pruner = new Pruner(wanted);
  return { block: pruner.repeated(block), live: pruner.live };
}

/** Walks backwards with one set of live variables, so that a branch costs as much as its own body. */
class Pruner {
  readonly live: Set<Variable>;
  private readonly needed = new NodeMap<boolean>();

  constructor(wanted: ReadonlySet<Variable>) {
    this.live = new Set(wanted);
  }

  once(block: Block): Block {
    const kept: Statement[] = [];
    for (let i = block.length - 1; i >= 0; i--) {
      const statement = this.pruned(block[i]);
      if (statement) kept.push(statement);
    }
    return kept.reverse();
  }

  /** What is live on entry is live at the end too, so the walk is repeated until that adds nothing. */
  repeated(block: Block, again?: Expr): Block {
    const { live } = this;
    for (let untested = again; ; untested = undefined) {
      const [before, atEnd] = [live.size, this.liveOf(block)];
      const kept = this.once(block);
      if (kept.length === 0) return kept;
      const overwritten = [...atEnd].filter((variable) => !live.has(variable));
      if (untested) this.need(untested);
      else if (live.size + overwritten.length === before) return kept;
      for (const variable of overwritten) live.add(variable);
    }
  }

  /** The live variables that a block sets, which are all that it can take from the set. */
  private liveOf(block: Block): Set<Variable> {
    return new Set(assignedIn(block).filter((variable) => this.live.has(variable)));
  }

  private pruned(statement: Statement): Statement | undefined {
    switch (statement.kind) {
      case "assign":
        if (!this.live.delete(statement.variable)) return undefined;
        this.need(statement.value);
        return statement;
      case "read":
        if (!this.needed.get(statement.into)) return undefined;
        this.live.add(statement.variable);
        return statement;
      case "lookup":
        if (!this.needed.get(statement.into)) return undefined;
        this.need(statement.index);
        return statement;
      case "record":
        this.need(statement.row);
        this.need(statement.value);
        return statement;
      case "when": {
        const liveAfter = this.liveOf(statement.body);
        const body = this.once(statement.body);
        if (body.length === 0) return undefined;
        this.need(statement.condition);
        for (const variable of liveAfter) this.live.add(variable);
        return { ...statement, body, liveAfter };
      }
      case "loop": {
        const liveAfter = this.liveOf(statement.body);
        const body = this.repeated(statement.body, statement.again);
        return body.length === 0 ? undefined : { ...statement, body, liveAfter };
      }
    }
  }

  private need(root: Expr): void {
    const pending = [root];
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (node.op === "constant" || this.needed.get(node)) continue;
      this.needed.set(node, true);
      for (const arg of node.args) pending.push(arg);
    }
  }
}

export function assignedIn(block: Block, found: Variable[] = []): Variable[] {
  for (const statement of block) {
    if (statement.kind === "assign") found.push(statement.variable);
    else if ("body" in statement) assignedIn(statement.body, found);
  }
  return found;
}
