// The times of the events that fire by the clock.

import type { Trigger } from "../../problem/event.js";
import type { Expr } from "../../symbolic/expr.js";
import {
  add,
  and,
  constant,
  div,
  floor,
  ge,
  isConstant,
  le,
  max,
  mul,
  neg,
  sub,
  TRUE,
  ZERO,
} from "../../symbolic/expr.js";
import { zeros } from "../../symbolic/vector.js";
import type { BaseContext } from "../context.js";
import type { Instant } from "../stepping/clock.js";
import { later, ticksBetween } from "../stepping/clock.js";
import { NEVER } from "../stepping/ticks.js";

export interface Timer {
  readonly next: Instant;
  /** Whether it has a time left. */
  readonly armed: Expr;
  begin(): void;
  advance(): void;
}

/** A time that is this share of a period before the start is the start, but for rounding. */
const ROUNDING = 1e-9;

/** Fires once without a period. */
function periodic({ kernel, clock }: BaseContext, first: Expr, period?: Expr, until?: Expr): Timer {
  const [start, last] = [clock.instant(first), until && clock.instant(until)];
  const interval = period ? clock.duration(period) : [constant(NEVER), ZERO];
  const next = kernel.vector(2);
  return {
    get next() {
      return next.value;
    },
    get armed() {
      const begun = ge(ticksBetween(zeros(2), next.value), neg(clock.coincidence));
      return and(begun, last ? le(ticksBetween(last, next.value), clock.coincidence) : TRUE);
    },
    begin: () => next.set(start),
    advance: () => next.set(later([add(next.value[0], interval[0]), next.value[1]], interval[1])),
  };
}

function listed({ kernel, clock }: BaseContext, times: readonly number[]): Timer {
  const cursor = clock.cursor(kernel, Float64Array.from(times).sort());
  return {
    get next() {
      return cursor.next;
    },
    armed: TRUE,
    begin: () => cursor.moveTo(ZERO),
    advance: () => cursor.moveTo(add(cursor.position, 1)),
  };
}

export function timersFor(context: BaseContext, trigger: Trigger, start: number): Timer[] {
  if (trigger.kind === "when") return [];
  if (trigger.kind === "every") {
    const { period, from = constant(start), until } = trigger;
    const missed = max(neg(floor(add(div(sub(from, start), period), ROUNDING))), 0);
    return [periodic(context, max(add(from, mul(missed, period)), start), period, until)];
  }
  const shared = trigger.times.map(({ value }) => value).filter((time) => time >= start);
  return [
    ...(shared.length > 0 ? [listed(context, shared)] : []),
    ...trigger.times.filter((time) => !isConstant(time)).map((time) => periodic(context, time)),
  ];
}
