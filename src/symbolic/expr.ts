import { countNode } from "./node-count.js";
import { compute, type Operation, TRUTH_VALUED } from "./operations.js";

let nextId = 0;

/**
 * A node in a graph of scalar expressions. Nodes are immutable and equal expressions are one node,
 * so `===` compares structure (constants aside). Build them with the functions below, which fold
 * constants and zeros.
 */
export class Expr {
  /** Larger than the id of every operand, so ascending ids are an order of evaluation. */
  readonly id = nextId++;
  /**
   * Nodes whose youngest operand this is, in one chain or, if they are many, in a chain for each hash. With no
   * global table, a graph dies with its symbols.
   */
  users: Expr | Map<number, Expr> | undefined = undefined;
  /** The next in such a chain. */
  sibling: Expr | undefined = undefined;
  /** The last walk that came by; cheaper than a set of visited nodes. */
  visited = 0;

  constructor(
    readonly op: Operation | "constant" | "symbol",
    readonly args: readonly Expr[],
    /** A truth value rather than a real. */
    readonly truth: boolean,
    /** The value, if it is a constant. */
    readonly value = Number.NaN,
    /** The name, if it is a symbol. It serves only in messages. */
    readonly name = "",
    /** The numbers, if it is an array. That counts as a constant, and only `entry` and `interval` take it. */
    readonly data?: Float64Array,
  ) {}
}

export type Operand = Expr | number;

const NO_OPERANDS: readonly Expr[] = [];

export const constant = (value: number): Expr => new Expr("constant", NO_OPERANDS, false, value);
export const symbol = (name: string): Expr => new Expr("symbol", NO_OPERANDS, false, Number.NaN, name);
export const array = (data: Float64Array): Expr => new Expr("constant", [], false, Number.NaN, "", data);
export const lift = (x: Operand): Expr => (typeof x === "number" ? constant(x) : x);

export const ZERO = constant(0);
export const ONE = constant(1);
export const TRUE = new Expr("constant", [], true, 1);
export const FALSE = new Expr("constant", [], true, 0);

export const isConstant = (x: Expr): boolean => x.op === "constant";
export const isZero = (x: Expr): boolean => x.value === 0;
export const same = (a: Expr, b: Expr): boolean => a === b || a.value === b.value;

const LONGEST_CHAIN = 16;
const SINGLE = new Float32Array(1);
const SINGLE_BITS = new Int32Array(SINGLE.buffer);

/** Equal for operands that are the `same`, as 0 and −0 are. */
function hashOf(args: readonly Expr[]): number {
  let hash = 0;
  for (const { id, value } of args) {
    SINGLE[0] = value + 0;
    hash = (Math.imul(hash, 1_000_003) + (Number.isNaN(value) ? id : SINGLE_BITS[0])) & 0x3fffffff;
  }
  return hash;
}

function addByHash(users: Map<number, Expr>, user: Expr): void {
  const hash = hashOf(user.args);
  user.sibling = users.get(hash);
  users.set(hash, user);
}

/** `chained` is the number of users that were searched. */
function addUser(operand: Expr, user: Expr, chained: number): void {
  if (operand.users instanceof Map) {
    addByHash(operand.users, user);
    return;
  }
  user.sibling = operand.users;
  operand.users = user;
  if (chained < LONGEST_CHAIN) return;
  operand.users = new Map();
  for (let next: Expr | undefined = user; next; ) {
    const moved: Expr = next;
    next = moved.sibling;
    addByHash(operand.users, moved);
  }
}

function node(op: Operation, ...args: Expr[]): Expr {
  let youngest: Expr | undefined;
  for (const arg of args) if (!isConstant(arg) && (!youngest || arg.id > youngest.id)) youngest = arg;
  const truth = TRUTH_VALUED.has(op);
  if (!youngest) {
    const value = compute(
      op,
      args.map((arg) => arg.value),
      args[0].data,
    );
    return truth ? (value ? TRUE : FALSE) : constant(value);
  }
  const { users } = youngest;
  let chained = 0;
  for (let user = users instanceof Map ? users.get(hashOf(args)) : users; user; user = user.sibling) {
    let equal = user.op === op;
    for (let i = 0; equal && i < args.length; i++) equal = same(user.args[i], args[i]);
    if (equal) return user;
    chained++;
  }
  countNode();
  const created = new Expr(op, args, truth);
  addUser(youngest, created, chained);
  return created;
}

/** Operands of a commutative operation in a fixed order: a constant first, then by age. */
function ordered(x: Operand, y: Operand): [Expr, Expr] {
  const [a, b] = [lift(x), lift(y)];
  return isConstant(a) || (!isConstant(b) && a.id <= b.id) ? [a, b] : [b, a];
}

export function neg(x: Operand): Expr {
  const a = lift(x);
  if (isZero(a)) return ZERO;
  return a.op === "neg" ? a.args[0] : node("neg", a);
}

export function add(x: Operand, y: Operand): Expr {
  const [a, b] = ordered(x, y);
  if (isZero(a)) return b;
  if (b.op === "neg") return sub(a, b.args[0]);
  if (a.op === "neg") return sub(b, a.args[0]);
  return a === b ? mul(2, a) : node("add", a, b);
}

export function sub(x: Operand, y: Operand): Expr {
  const [a, b] = [lift(x), lift(y)];
  if (isZero(b)) return a;
  if (isZero(a)) return neg(b);
  if (a === b) return ZERO;
  if (b.op === "neg") return add(a, b.args[0]);
  if (a.op === "neg") return neg(add(a.args[0], b));
  return node("sub", a, b);
}

/** Signs move outwards, where the next sum absorbs them. */
export function mul(x: Operand, y: Operand): Expr {
  const [a, b] = ordered(x, y);
  if (isConstant(b)) return node("mul", a, b);
  if (isZero(a)) return ZERO;
  if (a.value === 1) return b;
  if (a.op === "neg" || a.value < 0) return neg(mul(neg(a), b));
  if (b.op === "neg") return neg(mul(a, b.args[0]));
  if (isConstant(a) && b.op === "mul" && isConstant(b.args[0]))
    return mul(a.value * b.args[0].value, b.args[1]);
  return node("mul", a, b);
}

export function div(x: Operand, y: Operand): Expr {
  const [a, b] = [lift(x), lift(y)];
  if (isZero(a) && !isZero(b)) return ZERO;
  if (isConstant(b) && Number.isInteger(Math.log2(Math.abs(b.value)))) return mul(1 / b.value, a);
  if (a.op === "neg") return neg(div(a.args[0], b));
  if (b.op === "neg") return neg(div(a, b.args[0]));
  return node("div", a, b);
}

const LARGEST_UNROLLED_POWER = 64;

export function pow(x: Operand, y: Operand): Expr {
  const [base, power] = [lift(x), lift(y)];
  const n = power.value;
  if (n === 0.5) return sqrt(base);
  if (isConstant(base) || !Number.isInteger(n) || Math.abs(n) > LARGEST_UNROLLED_POWER) {
    return node("pow", base, power);
  }
  if (n < 0) return div(1, pow(base, -n));
  if (n === 0) return ONE;
  return n % 2 ? mul(base, pow(base, n - 1)) : square(pow(base, n / 2));
}

export function abs(x: Operand): Expr {
  const a = lift(x);
  if (a.op === "neg") return abs(a.args[0]);
  return a.op === "abs" || a.op === "sqrt" ? a : node("abs", a);
}

export function select(condition: Expr, x: Operand, y: Operand): Expr {
  const [a, b] = [lift(x), lift(y)];
  if (isConstant(condition)) return condition.value ? a : b;
  if (condition.op === "not") return select(condition.args[0], b, a);
  return same(a, b) ? a : node("select", condition, a, b);
}

export function and(...conditions: Expr[]): Expr {
  return conditions.reduce((x, y) => {
    const [a, b] = ordered(x, y);
    if (isConstant(a)) return a.value ? b : FALSE;
    if (a.op === "not" && b.op === "not") return not(or(a.args[0], b.args[0]));
    return a === b ? a : node("and", a, b);
  }, TRUE);
}

export function or(...conditions: Expr[]): Expr {
  return conditions.reduce((x, y) => {
    const [a, b] = ordered(x, y);
    if (isConstant(a)) return a.value ? TRUE : b;
    return a === b ? a : node("or", a, b);
  }, FALSE);
}

export const not = (a: Expr): Expr => (a.op === "not" ? a.args[0] : node("not", a));

type Unary = (x: Operand) => Expr;
type Binary = (x: Operand, y: Operand) => Expr;

const unary =
  (op: Operation): Unary =>
  (x) =>
    node(op, lift(x));
const binary =
  (op: Operation): Binary =>
  (x, y) =>
    node(op, lift(x), lift(y));
const extreme =
  (op: "min" | "max"): Binary =>
  (x, y) =>
    x === y ? lift(x) : node(op, ...ordered(x, y));

export const square: Unary = (x) => mul(x, x);
export const sqrt = unary("sqrt");
export const sin = unary("sin");
export const cos = unary("cos");
export const exp = unary("exp");
export const log = unary("log");
export const floor = unary("floor");
export const round = unary("round");
export const exp2 = unary("exp2");
export const exponent = unary("exponent");
export const opaque = unary("opaque");
export const frozen = unary("frozen");
export const lookup = unary("lookup");
export const finite = unary("finite");
export const atan2 = binary("atan2");
export const entry = binary("entry");
export const interval = binary("interval");
export const min = extreme("min");
export const max = extreme("max");
export const lt = binary("lt");
export const le = binary("le");
export const eq = binary("eq");
export const gt: Binary = (x, y) => lt(y, x);
export const ge: Binary = (x, y) => le(y, x);
export const sign: Unary = (x) => select(gt(x, 0), 1, select(lt(x, 0), -1, 0));
export const clamp = (x: Operand, low: Operand, high: Operand): Expr => min(max(x, low), high);

/** A truth value as 1 or 0; a real as it is. */
export const asReal = (x: Expr): Expr => (x.truth ? select(x, 1, 0) : x);

/** Whether a real stands for a truth value. */
export const isIndicator = ({ op, args: [, a, b] }: Expr): boolean =>
  op === "select" && a.value + b.value === 1 && a.value * b.value === 0;

/** A real as "is not zero"; a truth value as it is. */
export function asTruth(x: Expr): Expr {
  if (x.truth) return x;
  if (isIndicator(x)) return x.args[1].value === 1 ? x.args[0] : not(x.args[0]);
  return not(eq(x, 0));
}

const SIMPLIFYING: Partial<Record<Operation, (...args: Expr[]) => Expr>> = {
  add,
  sub,
  mul,
  div,
  neg,
  abs,
  pow,
  min,
  max,
  select,
  and,
  or,
  not,
};

/** Builds any operation by name. */
export function apply(op: Operation, args: readonly Expr[]): Expr {
  return SIMPLIFYING[op]?.(...args) ?? node(op, ...args);
}
