// Just enough algebra to write equations once and print them for every solver. It shares no code with holonom.
// A value is a number or a node; equal nodes are one object, and constants fold.

const nodes = new Map();
const isNumber = (value) => typeof value === "number";

function node(op, ...args) {
  const key = `${op} ${args.map((arg) => (isNumber(arg) ? arg : `#${arg.id}`))}`;
  if (!nodes.has(key)) nodes.set(key, { op, args, id: nodes.size });
  return nodes.get(key);
}

function plus(a, b) {
  if (isNumber(a) && isNumber(b)) return a + b;
  return a === 0 ? b : b === 0 ? a : node("+", a, b);
}

function times(a, b) {
  if (isNumber(a) && isNumber(b)) return a * b;
  if (a === 0 || b === 0) return 0;
  return a === 1 ? b : b === 1 ? a : node("*", a, b);
}

export const variable = (name) => node(name);
export const add = (...terms) => terms.reduce(plus, 0);
export const mul = (...factors) => factors.reduce(times, 1);
export const sub = (a, b) => (isNumber(b) ? plus(a, -b) : a === 0 ? times(-1, b) : node("-", a, b));
export const inverse = (a) => (isNumber(a) ? 1 / a : node("/", 1, a));
export const [sin, cos, sqrt] = ["sin", "cos", "sqrt"].map(
  (name) => (a) => (isNumber(a) ? Math[name](a) : node(name, a)),
);
export const dot = (a, b) => add(...a.map((value, i) => mul(value, b[i])));

export function derivative(value, by) {
  if (isNumber(value)) return 0;
  if (value.args.length === 0) return value === by ? 1 : 0;
  const [a, b] = value.args;
  const [da, db] = value.args.map((arg) => derivative(arg, by));
  return {
    "+": () => add(da, db),
    "-": () => sub(da, db),
    "*": () => add(mul(da, b), mul(a, db)),
    "/": () => mul(-1, value, value, db),
    sin: () => mul(cos(a), da),
    cos: () => mul(-1, sin(a), da),
    sqrt: () => mul(0.5, inverse(value), da),
  }[value.op]();
}

/** Solves by LDLᵀ without pivoting, from the lower triangle. Zeros cost nothing. */
export function solveSymmetric(matrix, right) {
  const [a, x, n] = [matrix.map((row) => [...row]), [...right], right.length];
  const factor = (i, k) => mul(a[i][k], inverse(a[k][k]));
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
export function print(values, literal = (number) => `(${number})`) {
  const assignments = new Map();
  const text = (value) => {
    if (isNumber(value)) return literal(value);
    if (value.args.length === 0) return value.op;
    const name = `w${value.id}`;
    if (!assignments.has(name)) {
      const [a, b] = value.args.map(text);
      assignments.set(name, b === undefined ? `${value.op}(${a})` : `${a} ${value.op} ${b}`);
    }
    return name;
  };
  const results = values.map(text);
  return { assignments: [...assignments], results };
}
