// Bounds the differentiation of a model, whose cost cannot be told from the length of its text.
import { grouped, LIMITS } from "../input/limits.js";
import type { Place } from "../input/place.js";
import { constant, type Expr } from "./expr.js";

let budget: { readonly place: Place; readonly lastId: number; visits: number } | undefined;

/** Runs `derive`, which must not wait for anything, and refuses at `place` once its derivatives grow too large. */
export function withBoundedGrowth<T>(place: Place, derive: () => T): T {
  const outer = budget;
  // Ids count the nodes made so far.
  budget = { place, lastId: constant(0).id + LIMITS.derivedNodes, visits: LIMITS.differentiatedNodes };
  try {
    return derive();
  } finally {
    budget = outer;
  }
}

/** Charges for the derivative of one node. */
export function charged(derivative: Expr): Expr {
  if (!budget || (derivative.id <= budget.lastId && budget.visits-- > 0)) return derivative;
  const excess =
    derivative.id > budget.lastId
      ? `${grouped(LIMITS.derivedNodes)} operations`
      : `${grouped(LIMITS.differentiatedNodes)} uses of the chain rule`;
  throw budget.place.error(
    `The derivatives of this model take more than ${excess}.`,
    "Choose coordinates in which each term involves only a few, or give `mass` and `forces` in place of `kinetic`.",
  );
}
