// A Jacobian from one copy of a directional derivative, in a loop. Columns that share no row are found in the same
// pass (Curtis, Powell and Reid, 1974), so a chain takes as many passes however long it is.
import { add, asReal, eq, finite, select } from "../../symbolic/expr.js";
import type { Sparse } from "../../symbolic/linalg/sparse.js";
import type { Vector } from "../../symbolic/vector.js";
import type { Builder } from "../builder.js";

export class LoopedJacobian {
  readonly passes: number;
  /** For each column, the pass that finds it. */
  private readonly passOf: number[] = [];

  /** `pattern` has the columns that each row depends on. */
  constructor(
    private readonly pattern: readonly (readonly number[])[],
    columns: number,
  ) {
    const rowsOf = Array.from({ length: columns }, (): (readonly number[])[] => []);
    for (const row of pattern) for (const j of row) rowsOf[j].push(row);
    for (const rows of rowsOf) {
      const taken = new Set(rows.flat().map((j) => this.passOf[j]));
      let pass = 0;
      while (taken.has(pass)) pass++;
      this.passOf.push(pass);
    }
    this.passes = Math.max(0, ...this.passOf) + 1;
  }

  /** `slopes` gives the derivatives of the rows in a direction. One that has no value counts as zero. */
  evaluate(kernel: Builder, slopes: (direction: Vector) => Vector): Sparse {
    const entries = this.pattern.map((row) => row.map(() => kernel.variable(0)));
    const pass = kernel.variable(0);
    kernel.loop(this.passes, () => {
      const isDue = this.passOf.map((own) => eq(pass.value, own));
      for (const [i, slope] of slopes(isDue.map(asReal)).entries()) {
        const value = select(finite(slope), slope, 0);
        for (const [k, entry] of entries[i].entries())
          entry.set(select(isDue[this.pattern[i][k]], value, entry.value));
      }
      pass.set(add(pass.value, 1));
      return undefined;
    });
    return entries.map((row, i) => new Map(row.map((entry, k) => [this.pattern[i][k], entry.value])));
  }
}
