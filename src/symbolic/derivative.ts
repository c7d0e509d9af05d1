import {
  abs,
  add,
  apply,
  cos,
  div,
  type Expr,
  gt,
  isConstant,
  isZero,
  le,
  log,
  lt,
  max,
  mul,
  neg,
  ONE,
  pow,
  select,
  sign,
  sin,
  sqrt,
  square,
  sub,
  TRUE,
  ZERO,
} from "./expr.js";
import { fold, type Substitution } from "./graph.js";
import { charged } from "./growth.js";
import { sum, type Vector } from "./vector.js";

/** The chain rule for one node, given the derivatives of its operands. */
function chain(node: Expr, [da, db, dc]: Vector): Expr {
  const [a, b] = node.args;
  switch (node.op) {
    case "add":
      return add(da, db);
    case "sub":
      return sub(da, db);
    case "neg":
      return neg(da);
    case "mul":
      return add(mul(da, b), mul(a, db));
    case "div":
      return div(sub(da, mul(node, db)), b);
    case "abs":
      return mul(sign(a), da);
    case "sqrt":
      return div(mul(0.5, da), node);
    case "min":
      return select(le(a, b), da, db);
    case "max":
      return select(le(a, b), db, da);
    case "select":
      return select(a, db, dc);
    case "pow":
      return add(mul(mul(b, pow(a, sub(b, 1))), da), mul(select(gt(a, 0), mul(node, log(a)), 0), db));
    case "sin":
      return mul(cos(a), da);
    case "cos":
      return neg(mul(sin(a), da));
    case "tan":
      return mul(add(1, square(node)), da);
    case "asin":
      return div(da, sqrt(mul(sub(1, a), add(1, a))));
    case "acos":
      return neg(div(da, sqrt(mul(sub(1, a), add(1, a)))));
    case "atan":
      return div(da, add(1, square(a)));
    case "atan2":
      return div(sub(mul(b, da), mul(a, db)), add(square(a), square(b)));
    case "sinh":
      return mul(apply("cosh", [a]), da);
    case "cosh":
      return mul(apply("sinh", [a]), da);
    case "tanh":
      return mul(sub(1, square(node)), da);
    case "exp":
      return mul(node, da);
    case "log":
      return div(da, a);
    case "opaque":
      return da;
    default:
      return ZERO;
  }
}

/** The derivative along a direction, given as the rate of each symbol that moves. */
export function derivativeAlong(rates: Iterable<readonly [Expr, Expr]>): Substitution {
  return fold<Expr>(
    (node, operands) => charged(operands.every(isZero) ? ZERO : chain(node, operands)),
    rates,
    ({ op }) => (op === "frozen" ? ZERO : undefined),
  );
}

export const derivativeBy = (variable: Expr): Substitution => derivativeAlong([[variable, ONE]]);

/** Fails for a root at zero, an inverse sine or cosine at ±1, and the angle of the origin. */
function hasBoundedSlope(node: Expr): Expr {
  const [a, b] = node.args;
  if (node.op === "sqrt" || node.op === "pow") return gt(abs(node), 0);
  if (node.op === "asin" || node.op === "acos") return lt(abs(a), 1);
  return node.op === "atan2" ? gt(max(abs(a), abs(b)), 0) : TRUE;
}

/**
 * A function giving the size that an expression's rounding error is proportional to: the first-order
 * running error bound, in units of the machine epsilon. It has the units of the expression.
 * `further` adds to a node's own rounding.
 */
export function roundingScale(further: (node: Expr) => number = () => 0): Substitution {
  return fold<Expr>((node, scales) => {
    if (node.truth || isConstant(node)) return ZERO;
    if (node.op === "neg" || node.op === "abs") return scales[0];
    if (node.op === "select") return add(select(node.args[0], scales[1], scales[2]), further(node));
    const inherited = scales.map((scale, i) => {
      const alone = scales.map((_, k) => (k === i ? scale : ZERO));
      return isZero(scale) || node.op === "add" || node.op === "sub" ? scale : abs(chain(node, alone));
    });
    return add(select(hasBoundedSlope(node), sum(inherited), 0), add(abs(node), further(node)));
  });
}

const EXACT: ReadonlySet<string> = new Set(["neg", "abs", "min", "max", "select"]);

/**
 * A function giving an expression's error, to first order, if the k-th operation or symbol is off by the share
 * `error(k)`. Unlike a bound, it keeps the errors of equal and opposite forces equal and opposite.
 */
export function propagatedRounding(error: (k: number) => Expr): Substitution {
  let count = 0;
  return fold<Expr>((node, errors) => {
    if (node.truth || isConstant(node)) return ZERO;
    const inherited = errors.every(isZero) ? ZERO : select(hasBoundedSlope(node), chain(node, errors), 0);
    return EXACT.has(node.op) ? inherited : add(inherited, mul(error(count++), node));
  });
}
