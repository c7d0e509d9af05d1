// Just enough algebra to write equations once and print them for every solver. It shares no code with holonom.
// A value is a number or a node; equal nodes are one object, and constants fold.

interface Node {
  readonly op: string;
  readonly args: readonly Value[];
  readonly id: number;
}
export type Value = number | Node;

/** An ODE in one set of coordinates. p is the swept parameter. */
export interface Form {
  start(p: Value): Value[];
  rates(y: Value[], p: Value): Value[];
  outputs(y: Value[]): Value[];
  /** Constants for peers that have the same equations written in arrays. */
  readonly arrays?: object;
}

const nodes = new Map<string, Node>();
const isNumber = (value: Value) => typeof value === "number";

function node(op: string, ...args: Value[]): Node {
  const key = `${op} ${args.map((arg) => (isNumber(arg) ? arg : `#${arg.id}`))}`;
  const found = nodes.get(key) ?? { op, args, id: nodes.size };
  nodes.set(key, found);
  return found;
}

function plus(a: Value, b: Value): Value {
  if (isNumber(a) && isNumber(b)) return a + b;
  return a === 0 ? b : b === 0 ? a : node("+", a, b);
}

function times(a: Value, b: Value): Value {
  if (isNumber(a) && isNumber(b)) return a * b;
  if (a === 0 || b === 0) return 0;
  return a === 1 ? b : b === 1 ? a : node("*", a, b);
}

export const variable = (name: string): Value => node(name);
export const add = (...terms: Value[]) => terms.reduce(plus, 0);
export const mul = (...factors: Value[]) => factors.reduce(times, 1);
export const sub = (a: Value, b: Value) =>
  isNumber(b) ? plus(a, -b) : a === 0 ? times(-1, b) : node("-", a, b);
export const inverse = (a: Value) => (isNumber(a) ? 1 / a : node("/", 1, a));
export const [sin, cos, sqrt] = (["sin", "cos", "sqrt"] as const).map(
  (name) => (a: Value) => (isNumber(a) ? Math[name](a) : node(name, a)),
);
export const dot = (a: Value[], b: Value[]) => add(...a.map((value, i) => mul(value, b[i])));

export function derivative(value: Value, by: Value): Value {
  if (isNumber(value)) return 0;
  if (value.args.length === 0) return value === by ? 1 : 0;
  const [a, b] = value.args;
  const [da, db] = value.args.map((arg) => derivative(arg, by));
  const rules: Record<string, () => Value> = {
    "+": () => add(da, db),
    "-": () => sub(da, db),
    "*": () => add(mul(da, b), mul(a, db)),
    "/": () => mul(-1, value, value, db),
    sin: () => mul(cos(a), da),
    cos: () => mul(-1, sin(a), da),
    sqrt: () => mul(0.5, inverse(value), da),
  };
  return rules[value.op]();
}

/** Solves by LDLᵀ without pivoting, from the lower triangle. Zeros cost nothing. */
export function solveSymmetric(matrix: Value[][], right: Value[]): Value[] {
  const [a, x, n] = [matrix.map((row) => [...row]), [...right], right.length];
  const factor = (i: number, k: number) => mul(a[i][k], inverse(a[k][k]));
  for (let k = 0; k < n; k++) {
    for (let i = k + 1; i < n; i++) {
      for (let j = k + 1; j <= i; j++) a[i][j] = sub(a[i][j], mul(factor(i, k), a[j][k]));
      x[i] = sub(x[i], mul(factor(i, k), x[k]));
    }
  }
  for (let k = n - 1; k >= 0; k--) {
    x[k] = mul(x[k], inverse(a[k][k]));
    for (let i = k + 1; i < n; i++) x[k] = sub(x[k], mul(factor(i, k), x[i]));
  }
  return x;
}

/** Assignments and results, in the syntax that C++, Python and holonom share. */
export function print(values: Value[], prefix: string, literal = (number: number) => `(${number})`) {
  const names = new Map<Node, string>();
  const assignments: [string, string][] = [];
  const text = (value: Value): string => {
    if (isNumber(value)) return literal(value);
    if (value.args.length === 0) return value.op;
    let name = names.get(value);
    if (name === undefined) {
      const [a, b] = value.args.map(text);
      name = `${prefix}${names.size}`;
      names.set(value, name);
      assignments.push([name, b === undefined ? `${value.op}(${a})` : `${a} ${value.op} ${b}`]);
    }
    return name;
  };
  const results = values.map(text);
  return { assignments, results };
}
