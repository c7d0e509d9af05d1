// Notices when a table is read beyond its ends.

import type { VectorVariable } from "../../kernel/builder.js";
import { faultUnless } from "../../kernel/status.js";
import { conditionsOf } from "../../problem/event.js";
import { equationsOf } from "../../problem/problem.js";
import type { Table } from "../../problem/table.js";
import { holdsWhereUsed } from "../../symbolic/domain.js";
import type { Expr } from "../../symbolic/expr.js";
import { and, gt, le, lt, max, mul, select, TRUE, ZERO } from "../../symbolic/expr.js";
import { fold, type Substitution } from "../../symbolic/graph.js";
import type { Vector } from "../../symbolic/vector.js";
import { sum } from "../../symbolic/vector.js";
import type { BaseContext } from "../context.js";
import type { Simulation } from "../simulation.js";
import { expressionsIn, followedExpressions } from "../simulation.js";

/** Where expressions are read, besides under the name of an output. No output's name begins with "_". */
export const [STARTING, STEPPED, RECORDED, FINAL] = ["_start", "_steps", "_record", "_final"];

/** f32 holds this many flags. Later tables share the last. */
const MOST_FLAGS = 24;

export const tableFlag = (index: number): number => 2 ** Math.min(index, MOST_FLAGS - 1);

export class TableWatch {
  /** For each table, 1 once it has been read outside. */
  private readonly outside: VectorVariable;
  private readonly groups: ReadonlyMap<string, Vector>;
  private readonly tables: readonly Table[];
  private readonly knotsUnder = fold<readonly Expr[]>((node, operands) => {
    const lists = [...operands, node.op === "interval" ? [node.args[0]] : []].filter(
      ({ length }) => length > 0,
    );
    return lists.length === 1 ? lists[0] : [...new Set(lists.flat())];
  });

  /** The simulation is the one that the user wrote, without modes. */
  constructor(
    private readonly context: BaseContext,
    simulation: Simulation,
  ) {
    const { problem, outputs, recording, tables, events } = simulation;
    const followed = followedExpressions(simulation);
    this.tables = tables;
    this.outside = context.kernel.vector(tables.length);
    this.groups = new Map([
      [STARTING, problem.start],
      [
        STEPPED,
        [...equationsOf(problem), ...conditionsOf(events), ...followed.values, ...followed.conditions],
      ],
      [RECORDED, recording?.values ?? []],
      [FINAL, outputs.filter(({ form }) => form === "final" || form === "derived").flatMap(expressionsIn)],
      ...outputs.map((output) => [output.name, expressionsIn(output)] as const),
      ...events.map(({ name, values }) => [`_event ${name}`, values] as const),
    ]);
  }

  get needed(): boolean {
    return this.tables.some(({ outside }) => outside !== "periodic");
  }

  get flags(): Expr {
    const bits = this.outside.value;
    const shared = bits.slice(MOST_FLAGS - 1).reduce((a, b) => max(a, b), ZERO);
    return sum([...bits.slice(0, MOST_FLAGS - 1), shared].map((bit, k) => mul(tableFlag(k), bit)));
  }

  /** A table with `outside: fail` has been read outside. */
  get fault(): Expr {
    const failing = this.outside.value.filter((_, k) => this.tables[k].outside === "fail");
    return faultUnless(le(sum(failing), 0), "diverged");
  }

  /** Tests the expressions of one group at a point. A table in a branch that is not taken does not count. */
  check(group: string, at: Substitution): void {
    const readers = this.readersIn(group);
    for (const [k, { outside, knots }] of this.tables.entries()) {
      if (outside === "periodic") continue;
      const lastPiece = (knots.data as Float64Array).length - 2;
      const inside = holdsWhereUsed(readers.get(knots) ?? [], (node) =>
        node.op === "interval" && node.args[0] === knots ? and(gt(node, 0), lt(node, lastPiece)) : TRUE,
      );
      const flag = this.outside.components[k];
      flag.set(select(at(this.context.switching.value(inside)), flag.value, 1));
    }
  }

  /** For the knots of each table, the expressions of a group that read it. */
  private readersIn(group: string): Map<Expr, Expr[]> {
    const readers = new Map<Expr, Expr[]>();
    for (const root of this.groups.get(group) ?? []) {
      for (const knots of this.knotsUnder(root))
        if (!readers.get(knots)?.push(root)) readers.set(knots, [root]);
    }
    return readers;
  }
}
