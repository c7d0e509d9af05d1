import type { StageTime } from "../../dynamics/dynamics.js";
import type { Builder, Variable } from "../../kernel/builder.js";
import type { ModelEvent } from "../../problem/event.js";
import type { Switch } from "../../switching/switch.js";
import type { Switching } from "../../switching/switching.js";
import type { Expr } from "../../symbolic/expr.js";
import { substitution } from "../../symbolic/graph.js";
import type { Vector } from "../../symbolic/vector.js";

/** What changes only between steps: the modes of switches and the counts of events, each under its symbol. */
export class DiscreteState {
  private readonly variables = new Map<Expr, Variable>();
  private pinned: [Expr, Expr][] | undefined;
  private readonly timed: readonly Switch[];

  constructor(
    kernel: Builder,
    private readonly time: Expr,
    { switches, restraints, invariantOffsets }: Switching,
    events: readonly ModelEvent[],
  ) {
    const symbols = [
      ...switches.flatMap(({ mode, sliding }) => (sliding ? [mode, sliding.active] : mode)),
      ...restraints.flatMap(({ held, direction, contact }) => [held, direction, contact]),
      ...events.map(({ count }) => count),
      ...invariantOffsets.map(({ offset }) => offset),
    ];
    for (const name of symbols) this.variables.set(name, kernel.variable());
    this.timed = switches.filter(({ timed }) => timed);
  }

  get symbols(): Vector {
    return [...this.variables.keys()];
  }

  get values(): [Expr, Expr][] {
    return this.pinned ?? [...this.variables].map(([name, { value }]) => [name, value]);
  }

  /** For a loop that changes none of them: they are read before it, so what depends on them alone leaves the loop. */
  unchangedIn(body: () => void): void {
    this.pinned = this.values;
    body();
    this.pinned = undefined;
  }

  variable(name: Expr): Variable {
    return this.variables.get(name) as Variable;
  }

  /** A value at a given time is what the model says there, so switches in time are decided by that very time. */
  exactlyAt(time: Expr): StageTime {
    const discrete = new Map(this.values);
    for (const { mode, wanted } of this.timed)
      discrete.set(mode, substitution([...discrete, [this.time, time]])(wanted));
    return { time, inside: time, discrete: [...discrete] };
  }
}
