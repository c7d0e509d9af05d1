import { apply, type Expr, neg } from "../../symbolic/expr.js";
import { fold, rebuild, type Substitution } from "../../symbolic/graph.js";

/**
 * Rewrites c ± a·b and a·b − c as one fused operation. What is hoisted stays as written: it costs nothing in
 * the loop, and a starting value such as sqrt(L^2 − x^2) must stay zero when x = L.
 */
export function fusing(isInvariant: (node: Expr) => boolean): Substitution {
  const fusible = (node: Expr): boolean => node.op === "mul" && !isInvariant(node);
  return fold<Expr>((node, args) => {
    const [a, b] = args;
    if (node.op === "add" && fusible(b)) return apply("fma", [...b.args, a]);
    if (node.op === "add" && fusible(a)) return apply("fma", [...a.args, b]);
    if (node.op === "sub" && fusible(b)) return apply("fnma", [...b.args, a]);
    if (node.op === "sub" && fusible(a)) return apply("fma", [...a.args, neg(b)]);
    return rebuild(node, args);
  });
}
