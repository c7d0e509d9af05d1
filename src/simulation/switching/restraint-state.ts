// What a member keeps of each coordinate with stops or dry friction, and what the search watches of it.

import type { Variable } from "../../kernel/builder.js";
import { isPinned } from "../../problem/restraint.js";
import { FAR } from "../../problem/table.js";
import type { HeldRestraint } from "../../switching/restraints.js";
import { roundingScale } from "../../symbolic/derivative.js";
import type { Expr } from "../../symbolic/expr.js";
import {
  add,
  and,
  div,
  eq,
  FALSE,
  ge,
  gt,
  le,
  max,
  mul,
  not,
  or,
  select,
  sub,
  TRUE,
  ZERO,
} from "../../symbolic/expr.js";
import { symbolsOf } from "../../symbolic/graph.js";
import type { Context } from "../context.js";
import type { RestraintScales } from "./restraint-scales.js";
import type { Watched } from "./watched.js";

/** At a restart: it moves; it is at rest; the search has just stopped it; it has just broken away, and may not be held again. */
export const [MOVING, AT_REST, ARRIVED, RELEASED] = [0, 1, 2, 3];

export interface RestraintState extends HeldRestraint, RestraintScales {
  readonly id: number;
  readonly condition: Variable;
  /** The search's findings for its position, and for its rate or, while it is held, its effort. */
  readonly hitting: Variable;
  readonly leaving: Variable;
  /** How far each of those may lie beyond its bounds. */
  readonly stopSlack: Variable;
  readonly slack: Variable;
  readonly fastestImpact: Variable;
}

export const isHeld = ({ discrete }: Context, { held }: HeldRestraint): Expr =>
  gt(discrete.variable(held).value, 0);

/** Friction that depends on the state is taken to be there throughout. */
export const hasFriction = ({ switching }: Context, { friction }: HeldRestraint): Expr =>
  symbolsOf([friction]).every((name) => switching.parameters.has(name)) ? gt(friction, 0) : TRUE;

/** What a held coordinate's effort is divided by. On a stop it is not scaled, since there may be no friction. */
export const effortUnit = ({ precision }: Context, { contact, friction }: HeldRestraint): Expr =>
  select(eq(contact, 0), max(friction, Math.sqrt(precision.tiny)), 1);

function watchedPosition(context: Context, own: RestraintState): Watched[] {
  const { id, limits, position, hitting, stopSlack } = own;
  if (!limits) return [];
  const { low, high } = limits;
  return [
    {
      id,
      signal: position,
      argument: position,
      noise: mul(4 * context.precision.epsilon, roundingScale()(position)),
      continuous: false,
      leaving: hitting,
      isReplaced: () => FALSE,
      staysClear: (bounds) =>
        and(ge(bounds.low, sub(low, stopSlack.value)), le(bounds.high, add(high, stopSlack.value))),
      limits(_, noise) {
        const held = isHeld(context, own);
        return {
          lower: select(held, -FAR, low),
          upper: select(held, FAR, high),
          slack: stopSlack.value,
          noise,
        };
      },
    },
  ];
}

/** A coordinate that slips must keep its direction. The effort that holds one must stay within what friction and its stop can give. */
function watchedMotion(context: Context, own: RestraintState): Watched {
  const { id, rate, effort, friction, held, direction, contact, leaving, slack } = own;
  const rubs = hasFriction(context, own);
  const excess = div(sub(effort, mul(contact, friction)), effortUnit(context, own));
  return {
    id,
    signal: select(gt(held, 0), excess, rate),
    argument: rate,
    noise: ZERO,
    continuous: false,
    leaving,
    isReplaced: () => isHeld(context, own),
    staysClear: ({ sum, width }, at) =>
      and(not(isHeld(context, own)), or(not(rubs), ge(mul(at(direction), sum), width))),
    limits(at) {
      const [holds, side, stop] = [isHeld(context, own), at(direction), at(contact)];
      const bound = (sign: number): Expr => {
        const ofEffort = select(
          eq(stop, 0),
          sign,
          select(and(eq(stop, sign), not(isPinned(own))), 0, sign * FAR),
        );
        return select(holds, ofEffort, select(or(not(rubs), eq(side, sign)), sign * FAR, 0));
      };
      return { lower: bound(-1), upper: bound(1), slack: ZERO, noise: slack.value };
    },
  };
}

export const watchedOf = (context: Context, own: RestraintState): Watched[] => [
  ...watchedPosition(context, own),
  watchedMotion(context, own),
];
