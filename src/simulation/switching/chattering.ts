// Notices when switches or events pile up, so that the member can end promptly and say which.

import type { Variable, VectorVariable } from "../../kernel/builder.js";
import type { Expr } from "../../symbolic/expr.js";
import { add, and, ge, gt, le, lt, mul, or, select } from "../../symbolic/expr.js";
import { choose } from "../../symbolic/vector.js";
import type { Context } from "../context.js";
import type { Instant } from "../stepping/clock.js";
import { ticksBetween } from "../stepping/clock.js";

/** Crossings in a window, besides two for each switch: all of them may well flip at one instant. */
const WINDOW = 16;
/** Windows in a row that must each be shorter than the last. */
const QUICKENING_WINDOWS = 4;
/** A window this short beside the time since the start is one instant. */
const ONE_INSTANT = 1e-9;
/** The steps that a run with a fixed step is taken to afford. */
const DEFAULT_BUDGET = 100_000;
/** After this many crossings in a row that never left their surface, a continuous switch is only following noise. */
const MOST_STALLS = 8;

export class ChatterDetector {
  private readonly window: number;
  private readonly budget: Expr;
  /** Where the present window began, the crossings in it, and the length of the one before. */
  private readonly start: VectorVariable;
  private readonly crossings: Variable;
  private readonly before: Variable;
  private readonly quickening: Variable;
  /** Crossings in a row whose switch had not left its surface. */
  private readonly stalls: Variable;

  constructor(private readonly context: Context) {
    const { kernel, kernelInputs, switching } = context;
    this.window = WINDOW + 2 * switching.switches.length + 4 * switching.restraints.length;
    this.budget = kernelInputs.uniform(({ maxSteps }) =>
      Number.isFinite(maxSteps) ? maxSteps : DEFAULT_BUDGET,
    );
    this.start = kernel.vector(2);
    [this.crossings, this.before, this.quickening, this.stalls] = [0, 1, 2, 3].map(() => kernel.variable());
  }

  get lenient(): Expr {
    return ge(this.stalls.value, MOST_STALLS);
  }

  /** Told that the solution has got somewhere: a step was not cut short, or an event has come by the clock. */
  progress(): void {
    this.stalls.set(0);
  }

  /**
   * Counts a crossing, and says whether crossings have piled up: they take no time or get nowhere, or they come ever faster,
   * at a pace that could not reach the end. Knots and switches in time may come as fast as they like.
   */
  count(now: Instant, stalled: Expr, mayQuicken: Expr): Expr {
    const { segments, precision } = this.context;
    const crossings = add(this.crossings.value, 1);
    const full = ge(crossings, this.window);
    const length = ticksBetween(this.start.value, now);
    const instant = le(length, mul(Math.max(ONE_INSTANT, 4 * precision.epsilon), add(now[0], now[1])));
    const hopeless = gt(mul(this.window, ticksBetween(now, segments.end)), mul(this.budget, length));
    const quicker = and(mayQuicken, hopeless, lt(length, this.before.value));

    this.quickening.set(
      select(full, select(quicker, add(this.quickening.value, 1), 0), this.quickening.value),
    );
    this.before.set(select(full, length, this.before.value));
    this.start.set(choose(full, now, this.start.value));
    this.crossings.set(select(full, 0, crossings));
    this.stalls.set(select(stalled, add(this.stalls.value, 1), 0));
    return or(
      ge(this.stalls.value, this.window),
      and(full, or(instant, ge(this.quickening.value, QUICKENING_WINDOWS))),
    );
  }
}
