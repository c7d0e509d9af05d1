// A model in which nothing moves. Its outputs are expressions of its parameters.
import { z } from "zod";
import { keys } from "../input/validate.js";
import { ZERO } from "../symbolic/expr.js";
import { type BuildContext, type Built, commonKeys } from "./kind.js";

const { events, ...formulaKeys } = commonKeys;

export const formulaSchema = keys({ kind: z.literal("formula"), ...formulaKeys });

/** A kernel needs a state, so it gets one that has no name and never changes. */
export const buildFormula = (_: unknown, { scope }: BuildContext): Built => ({
  problem: {
    form: "first-order",
    time: scope.time,
    state: [scope.unknown("", "positions")],
    start: [ZERO],
    rates: [ZERO],
    invariants: [],
    rowNames: [],
  },
  stateNames: [],
});
