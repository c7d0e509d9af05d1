import { abs, and, type Expr, eq, floor, ge, gt, le, lt, not, or, TRUE } from "./expr.js";
import { fold, nodesOf } from "./graph.js";

/** Operations that have no value beyond a boundary. A division lacks one only at a point. */
export const BOUNDED: ReadonlySet<string> = new Set(["sqrt", "log", "asin", "acos", "pow"]);

type Sign = "positive" | "nonnegative" | "unknown";

function signOf(node: Expr, [a, b]: Sign[]): Sign {
  const neither = a !== "unknown" && b !== "unknown";
  switch (node.op) {
    case "constant":
      return node.value > 0 ? "positive" : node.value === 0 ? "nonnegative" : "unknown";
    case "cosh":
      return "positive";
    case "abs":
    case "sqrt":
    case "exp":
      return a === "positive" && node.op !== "exp" ? a : "nonnegative";
    case "mul":
    case "div":
      return neither || node.args[0] === node.args[1] ? "nonnegative" : "unknown";
    case "add":
      return !neither ? "unknown" : a === "positive" ? a : b;
    case "max":
      return a === "positive" || b === "unknown" ? a : b;
    default:
      return "unknown";
  }
}

/** A function giving the condition under which a node's own operation is defined for its operands. */
export function operandRule(): (node: Expr) => Expr {
  const sign = fold(signOf);
  return (node) => {
    const [a, b] = node.args;
    switch (node.op) {
      case "div":
        return sign(b) === "positive" ? TRUE : gt(abs(b), 0);
      case "sqrt":
        return sign(a) === "unknown" ? ge(a, 0) : TRUE;
      case "log":
        return gt(a, 0);
      case "asin":
      case "acos":
        return le(abs(a), 1);
      case "pow":
        return or(gt(a, 0), and(eq(a, 0), ge(b, 0)), and(lt(a, 0), eq(floor(b), b)));
      default:
        return TRUE;
    }
  };
}

/**
 * The condition under which every operation in the roots has an operand it is defined for.
 * A shader may give any number for sqrt(-1), so kernels test this and do not wait for a NaN.
 */
export const domainOf = (roots: readonly Expr[]): Expr => holdsWhereUsed(roots, operandRule());

/** The condition that `own` holds for every node in the roots. Only the chosen side of `?:`, `&&` and `||` counts. */
export function holdsWhereUsed(roots: readonly Expr[], own: (node: Expr) => Expr): Expr {
  const guarded = fold<Expr>((node, [first, second, third]) => {
    const [a, b] = node.args;
    switch (node.op) {
      case "select":
        return and(first, or(not(a), second), or(a, third));
      case "and":
        return or(and(first, second), and(first, not(a)), and(second, not(b)));
      case "or":
        return or(and(first, second), and(first, a), and(second, b));
      default:
        return and(own(node), first ?? TRUE, second ?? TRUE);
    }
  });

  // Outside choices the conditions form one flat list, in which each appears once.
  const isChoice = ({ op }: Expr): boolean => op === "select" || op === "and" || op === "or";
  const plain = nodesOf(roots, isChoice);
  const choices = [...roots, ...plain.flatMap(({ args }) => args)].filter(isChoice);
  const conditions = new Set([...plain.map(own), ...choices.map(guarded)]);
  // They may be more than a call can take as arguments.
  return [...conditions].reduce((all, condition) => and(all, condition), TRUE);
}
