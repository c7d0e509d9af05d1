import { type Expr, symbol } from "../../symbolic/expr.js";
import type { Formula } from "../../symbolic/formula.js";
import { formulaOf } from "../../symbolic/formula.js";
import type { Vector } from "../../symbolic/vector.js";
import type { Settings } from "../simulation.js";
import type { DerivedInput, KernelArguments } from "./member-inputs.js";

/** The symbols that a kernel is given, each with the way the host computes it in f64. */
export class KernelInputs {
  readonly inputs: Expr[];
  readonly uniforms: Expr[] = [];
  private readonly derived: ((settings: Settings) => DerivedInput)[] = [];
  private readonly values: ((settings: Settings) => number)[] = [];
  private readonly arrays: Float64Array[] = [];
  private readonly sections: ((settings: Settings) => ArrayLike<number>)[] = [];
  private readonly tables = new WeakMap<Settings, { table: Float64Array; starts: number[] }>();

  constructor(private readonly varied: Vector) {
    this.inputs = [...varied];
  }

  input(described: (settings: Settings) => DerivedInput): Expr {
    this.derived.push(described);
    return this.inputs[this.inputs.push(symbol("input")) - 1];
  }

  uniform(value: (settings: Settings) => number): Expr {
    this.values.push(value);
    return this.uniforms[this.uniforms.push(symbol("uniform")) - 1];
  }

  /** Adds entries to the shared table, and gives the index of the first. */
  section(entries: (settings: Settings) => ArrayLike<number>): Expr {
    const index = this.sections.push(entries) - 1;
    return this.uniform((settings) => this.tableFor(settings).starts[this.arrays.length + index]);
  }

  /** The same for an array. Arrays lie ahead of every section, so the last section still ends the table. */
  array(data: Float64Array): Expr {
    const index = this.arrays.push(data) - 1;
    return this.uniform((settings) => this.tableFor(settings).starts[index]);
  }

  /** For an expression of the varied parameters. */
  formula(expression: Expr): Formula {
    return formulaOf(expression, this.varied);
  }

  argumentsFor(settings: Settings): KernelArguments {
    return {
      derived: this.derived.map((described) => described(settings)),
      uniforms: this.values.map((value) => value(settings)),
      table: this.tableFor(settings).table,
    };
  }

  private tableFor(settings: Settings): { table: Float64Array; starts: number[] } {
    let found = this.tables.get(settings);
    if (!found) {
      const parts = [...this.arrays, ...this.sections.map((entries) => entries(settings))];
      const starts = [0];
      for (const [i, part] of parts.entries()) starts.push(starts[i] + part.length);
      found = { table: new Float64Array(starts[parts.length]), starts };
      for (const [i, part] of parts.entries()) found.table.set(part, starts[i]);
      this.tables.set(settings, found);
    }
    return found;
  }
}
