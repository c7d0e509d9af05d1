import { apply, type Expr, isConstant } from "./expr.js";
import { NodeMap } from "./node-map.js";
import { compute, type Operation } from "./operations.js";

let walks = 0;

/** Every node under the roots, operands first. Nodes that are `known` are left out, with what only they use. */
export function nodesOf(roots: readonly Expr[], known: (node: Expr) => boolean = () => false): Expr[] {
  const walk = ++walks;
  const found: Expr[] = [];
  // Depth first, with a stack of our own: a long sum is deeper than the call stack.
  const path: Expr[] = [];
  const taken: number[] = [];
  const reach = (node: Expr): void => {
    if (node.visited === walk) return;
    node.visited = walk;
    if (known(node)) return;
    path.push(node);
    taken.push(0);
  };
  for (const root of roots) {
    reach(root);
    for (let top = path.length - 1; top >= 0; top = path.length - 1) {
      if (taken[top] < path[top].args.length) {
        reach(path[top].args[taken[top]++]);
      } else {
        found.push(path.pop() as Expr);
        taken.pop();
      }
    }
  }
  return found;
}

export const symbolsOf = (roots: readonly Expr[]): Expr[] =>
  nodesOf(roots).filter(({ op }) => op === "symbol");

export function dependsOn(roots: readonly Expr[], symbols: readonly Expr[]): boolean {
  // A large model asks this of each of its rows, so no set is made of all its symbols.
  const found = symbolsOf(roots);
  const [few, many] = found.length < symbols.length ? [found, symbols] : [symbols, found];
  if (few.length <= 16) return few.some((one) => many.includes(one));
  const wanted = new Set(few);
  return many.some((one) => wanted.has(one));
}

/** Arithmetic operations needed to compute the roots. */
export const operationCount = (roots: readonly Expr[]): number =>
  nodesOf(roots).filter(({ args }) => args.length > 0).length;

/**
 * A function that computes something for a node from the same for its operands, once a node.
 * Where `shortcut` has the result, the operands are not visited.
 */
export function fold<T>(
  visit: (node: Expr, operands: T[]) => T,
  given: Iterable<readonly [Expr, T]> = [],
  shortcut?: (node: Expr) => T | undefined,
): (root: Expr) => T {
  const results = new NodeMap<T>();
  for (const [node, result] of given) results.set(node, result);
  const resultOf = (node: Expr): T => (results.get(node) ?? shortcut?.(node)) as T;
  const isKnown = (node: Expr): boolean => resultOf(node) !== undefined;
  return (root) => {
    if (!isKnown(root)) {
      for (const node of nodesOf([root], isKnown)) {
        results.set(node, visit(node, node.args.map(resultOf)));
      }
    }
    return resultOf(root);
  };
}

/** Like `dependsOn`, for asking of many expressions. */
export function dependence(symbols: readonly Expr[]): (root: Expr) => boolean {
  return fold<boolean>(
    (_, operands) => operands.includes(true),
    symbols.map((name) => [name, true]),
  );
}

/** The same operation on other operands. */
export function rebuild(node: Expr, args: readonly Expr[]): Expr {
  return args.every((arg, i) => arg === node.args[i]) ? node : apply(node.op as Operation, args);
}

export type Substitution = (root: Expr) => Expr;

/** Replaces nodes, usually symbols, wherever they occur. */
export const substitution = (replacements: Iterable<readonly [Expr, Expr]>): Substitution =>
  fold(rebuild, replacements);

export const paired = <T>(symbols: readonly Expr[], values: ArrayLike<T>): [Expr, T][] =>
  symbols.map((name, i) => [name, values[i]]);

/** Evaluates in f64. For planning only: members are evaluated in kernels. */
export function evaluator(values: Iterable<readonly [Expr, number]>): (root: Expr) => number {
  return fold((node, operands) => {
    if (node.op === "symbol") throw new Error(`No value was given for ${node.name}.`);
    return isConstant(node) ? node.value : compute(node.op as Operation, operands, node.args[0].data);
  }, values);
}
