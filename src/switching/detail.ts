// An output can have a pulse that the equations know nothing of, such as the time spent in a narrow window.
// Steps do not depend on outputs, so the panels in which outputs are followed must resolve it.

import { comparisonsIn } from "../symbolic/conditions.js";
import type { Expr } from "../symbolic/expr.js";
import { sub, ZERO } from "../symbolic/expr.js";
import { nodesOf } from "../symbolic/graph.js";
import type { Vector } from "../symbolic/vector.js";
import type { Feature, FeatureFinder } from "./features.js";

export interface Detail {
  /** Switching functions: a panel may hold one change of sign among them all. */
  readonly margins: Vector;
  /** Floors, and pieces of tables: a panel may hold one step in each. */
  readonly indices: Vector;
  readonly features: readonly Feature[];
}

/** The two sides that a node compares, if it is a switch. */
export function sidesOf({ op, args: [a, b] }: Expr): readonly [Expr, Expr] | undefined {
  if (op === "lt" || op === "le" || op === "min" || op === "max") return [b, a];
  if (op === "abs" || op === "floor") return [a, ZERO];
  return op === "interval" ? [b, ZERO] : undefined;
}

export interface DetailSource {
  readonly finder: FeatureFinder;
  /** Whether the user wrote the node, and it changes with time. */
  counts(node: Expr): boolean;
  /** Whether steps end on it, or resolve it, already. */
  isLocated(node: Expr, sides: readonly [Expr, Expr]): boolean;
  isResolved(feature: Feature): boolean;
}

/** Conditions follow their own comparisons, so only what lies inside those counts for them. */
export function detailOf(values: Vector, conditions: Vector, source: DetailSource): Detail {
  const compared = conditions.flatMap(comparisonsIn);
  const roots = [...values, ...compared.flatMap(({ args }) => args)];
  const switches = nodesOf(roots).flatMap((node) => {
    const sides = source.counts(node) ? sidesOf(node) : undefined;
    return sides && !source.isLocated(node, sides) ? { node, argument: sub(...sides) } : [];
  });
  const features = source.finder
    .find(values, [
      ...switches.filter(({ node }) => node.op !== "abs").map(({ argument }) => argument),
      ...compared.flatMap(({ args }) => args),
    ])
    .filter((feature) => source.counts(feature.node) && !source.isResolved(feature));
  // An absolute value only makes a dip, unless something else turns that into a peak.
  const nested = new Set(nodesOf([...switches, ...features].map(({ argument }) => argument)));
  const needed = switches.filter(({ node }) => node.op !== "abs" || nested.has(node));
  const isIndex = ({ op }: Expr): boolean => op === "floor" || op === "interval";
  return {
    margins: [...new Set(needed.filter(({ node }) => !isIndex(node)).map(({ argument }) => argument))],
    indices: needed.map(({ node }) => node).filter(isIndex),
    features,
  };
}
