// The kernel language. A kernel is written as if for one member, in statements over expressions;
// a back end runs it for many, one to a GPU thread or SIMD lane.
import { type Expr, eq, isConstant, isZero, lift, type Operand, symbol } from "../symbolic/expr.js";
import type { Vector } from "../symbolic/vector.js";

export type Statement =
  | { readonly kind: "read"; readonly into: Expr; readonly variable: Variable }
  | { readonly kind: "assign"; readonly variable: Variable; readonly value: Expr }
  | { readonly kind: "lookup"; readonly into: Expr; readonly index: Expr }
  | { readonly kind: "record"; readonly row: Expr; readonly column: number; readonly value: Expr }
  | ({ readonly kind: "when"; readonly condition: Expr; readonly uniform?: boolean } & Nested)
  | ({ readonly kind: "loop"; readonly limit: number; readonly again: Expr | undefined } & Nested);

export interface Nested {
  readonly body: Block;
  /** Variables that the body sets and that are read later; known once dead code has been pruned. */
  readonly liveAfter?: ReadonlySet<Variable>;
}

export type Block = readonly Statement[];

/** A real number that a member holds and may change. It starts at zero. */
export class Variable {
  /** The vector that it is a component of. */
  vector: VectorVariable | undefined = undefined;

  constructor(
    private readonly builder: Builder,
    readonly id: number,
  ) {}

  /** The value at this point of the kernel; later assignments do not change the expression. */
  get value(): Expr {
    return this.builder.read(this);
  }

  set(value: Operand): void {
    this.builder.assign(this, lift(value));
  }
}

export class VectorVariable {
  /** Its value while no component changes, so that `value[i]` takes no longer in a long vector. */
  lastRead: { readonly value: Vector; readonly scope: object } | undefined = undefined;

  constructor(
    private readonly builder: Builder,
    readonly components: readonly Variable[],
  ) {
    for (const component of components) component.vector = this;
  }

  get value(): Vector {
    return this.builder.readVector(this);
  }

  set(values: Vector): void {
    for (const [i, component] of this.components.entries()) component.set(values[i]);
  }
}

export class Builder {
  recordWidth = 0;
  private variables = 0;
  private statements: Statement[] = [];
  /** Values that are known here, so that constants fold through variables. */
  private known = new Map<Variable, Expr>();
  private assigned = new Set<Variable>();
  /** `known` from value to variable, for as long as only results are added to it. */
  private holders: Map<Expr, Variable> | undefined;
  private readonly everNonzero = new Set<Variable>();

  /** `skipsBranches` says that the device spends nothing on a branch that no member takes. A shader may run it all the same. */
  constructor(readonly skipsBranches = false) {}

  variable(initial?: Operand): Variable {
    const variable = new Variable(this, this.variables++);
    if (initial !== undefined) variable.set(initial);
    return variable;
  }

  /** Takes the initial values, or just a length. */
  vector(initial: Vector | number): VectorVariable {
    const values = typeof initial === "number" ? Array.from<undefined>({ length: initial }) : initial;
    return new VectorVariable(
      this,
      values.map((value) => this.variable(value)),
    );
  }

  read(variable: Variable): Expr {
    let value = this.known.get(variable);
    if (!value) {
      value = symbol("variable");
      this.statements.push({ kind: "read", into: value, variable });
      this.known.set(variable, value);
      this.holders = undefined;
    }
    return value;
  }

  readVector(vector: VectorVariable): Vector {
    if (vector.lastRead?.scope !== this.known)
      vector.lastRead = { value: vector.components.map((one) => this.read(one)), scope: this.known };
    return vector.lastRead.value;
  }

  assign(variable: Variable, value: Expr): void {
    this.statements.push({ kind: "assign", variable, value });
    this.known.set(variable, value);
    this.changed(variable);
    this.assigned.add(variable);
    if (!isZero(value)) this.everNonzero.add(variable);
  }

  /** For the end of a kernel: a variable with this value, an old one if possible. None if it is always zero. */
  result(value: Expr): Variable | undefined {
    const holders = this.holders ?? new Map([...this.known].reverse().map(([one, held]) => [held, one]));
    const holder = holders.get(value) ?? this.variable(value);
    this.holders = holders.set(value, holder);
    return this.everNonzero.has(holder) ? holder : undefined;
  }

  /** Computes the values here, rather than once in each later branch that uses them. */
  pinned(values: Vector): Vector {
    const held = this.vector(values);
    for (const component of held.components) this.forget(component);
    return held.value;
  }

  /** An entry of the table that all members share. */
  lookup(index: Expr): Expr {
    const into = symbol("entry");
    this.statements.push({ kind: "lookup", into, index });
    return into;
  }

  /** Writes one row of the member's records. */
  record(row: Expr, values: Vector): void {
    for (const [column, value] of values.entries())
      this.statements.push({ kind: "record", row, column, value });
    this.recordWidth = values.length;
  }

  /** Values computed in the body leave it through variables. */
  when(condition: Expr, body: () => void): void {
    if (isConstant(condition)) {
      if (condition.value) body();
      return;
    }
    this.statements.push({ kind: "when", condition, body: this.branch(body) });
  }

  /** Runs the body that `index` names. All members must have the same index, as they do in a loop with no condition. */
  byIndex(index: Expr, bodies: readonly (() => void)[]): void {
    for (const [i, body] of bodies.entries())
      this.statements.push({ kind: "when", condition: eq(index, i), uniform: true, body: this.branch(body) });
  }

  /**
   * Runs the body `limit` times, or until the condition it returns is false. Every loop has a limit
   * because Mesa's software driver ends loops in silence after 65,535 iterations in all.
   */
  loop(limit: number, body: () => Expr | undefined): void {
    const [statements, again] = this.nested(new Map(), body);
    this.statements.push({ kind: "loop", limit, body: statements, again });
  }

  /** Builds one phase of a kernel. */
  phase<T>(body: () => T): [Block, T] {
    return this.nested(new Map(), body);
  }

  private branch(body: () => void): Block {
    const [statements] = this.nested(this.known, body);
    // The branch shares what is known, since a copy for each would take quadratic time.
    for (const statement of statements) if (statement.kind === "read") this.forget(statement.variable);
    return statements;
  }

  private changed({ vector }: Variable): void {
    if (vector) vector.lastRead = undefined;
    this.holders = undefined;
  }

  private forget(variable: Variable): void {
    this.known.delete(variable);
    this.changed(variable);
  }

  private nested<T>(known: Map<Variable, Expr>, body: () => T): [Block, T] {
    const outer = { statements: this.statements, known: this.known, assigned: this.assigned };
    const inner = { statements: [], known, assigned: new Set<Variable>() };
    Object.assign(this, inner, { holders: undefined });
    const result = body();
    Object.assign(this, outer, { holders: undefined });
    for (const variable of inner.assigned) {
      this.forget(variable);
      this.assigned.add(variable);
    }
    return [inner.statements, result];
  }
}

/** What a back end runs for each member: `begin`, then `advance` until `status` is not zero, then `finish`. */
export interface KernelSource {
  /** Symbols with a value for each member. */
  readonly inputs: readonly Expr[];
  /** Symbols with one value for a whole batch, which can change without a new compilation. */
  readonly uniforms: readonly Expr[];
  /** Where each array that the kernel reads begins in the shared table. */
  readonly arrays?: ReadonlyMap<Expr, Expr>;
  readonly begin: Block;
  /** A bounded piece of work, so that a run can pause between any two. */
  readonly advance: Block;
  readonly finish: Block;
  readonly status: Variable;
  readonly recordWidth?: number;
  /** What comes back after `finish`. */
  readonly results: readonly Variable[];
}
