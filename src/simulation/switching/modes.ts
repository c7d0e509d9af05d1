// Chooses the mode of every switch, wherever the solution starts afresh.

import { bind } from "../../dynamics/dynamics.js";
import type { Variable } from "../../kernel/builder.js";
import type { Precision } from "../../kernel/precision.js";
import { formOf, type Problem } from "../../problem/problem.js";
import type { Sliding, Switch } from "../../switching/switch.js";
import { derivativeAlong, roundingScale } from "../../symbolic/derivative.js";
import type { Expr } from "../../symbolic/expr.js";
import {
  abs,
  add,
  and,
  asReal,
  constant,
  eq,
  FALSE,
  finite,
  ge,
  gt,
  le,
  lt,
  max,
  min,
  mul,
  neg,
  not,
  or,
  select,
  sign,
  sub,
  ZERO,
} from "../../symbolic/expr.js";
import type { Substitution } from "../../symbolic/graph.js";
import { dependsOn, paired } from "../../symbolic/graph.js";
import type { Vector } from "../../symbolic/vector.js";
import type { Context } from "../context.js";
import type { Watched } from "./watched.js";

/** A share may lie this many roundings outside [0, 1]. */
const SHARE_ROUNDINGS = 256;

/** A slack is this many times the distance on the wrong side that it must cover. */
export const SLACK_MARGIN = 1.125;

/** How a switch that has just stopped sliding may take it up again at the same instant. */
const [FREELY, IF_CLEARLY_NEEDED, NOT_AT_ALL] = [0, 1, 2];

const shareSlack = ({ epsilon }: Precision): number => SHARE_ROUNDINGS * epsilon;

/** A switch, with what a member keeps of it. */
export interface HeldSwitch extends Switch {
  /** How far rounding alone can move the argument. */
  readonly noise: Expr;
  /** Set by the search: 1 if the argument, or the share, has passed its upper bound, and −1 for the lower. */
  readonly leaving: Variable;
  /** How far the argument may lie on the wrong side, since a crossing is not located exactly. */
  readonly slack: Variable;
  /** Within this distance the state counts as on the surface. */
  readonly reach: Variable;
  readonly resuming: Variable;
}

export class Modes {
  readonly switches: readonly HeldSwitch[];
  /** The switches by depth. Each level needs the modes of those before it. */
  private readonly levels: readonly (readonly HeldSwitch[])[];

  constructor(private readonly context: Context) {
    const { kernel, switching, precision } = context;
    const { problem } = switching;
    const scale = roundingScale();
    const inherited =
      switching.switches.length > 0 ? formOf(problem).inheritedRounding?.(problem) : undefined;
    const passedOn = derivativeAlong(inherited ? paired(problem.state, inherited) : []);
    this.switches = switching.switches.map((own) => {
      const [leaving, slack, reach, resuming] = [0, 1, 2, 3].map(() => kernel.variable());
      const noise = mul(4 * precision.epsilon, add(scale(own.argument), abs(passedOn(own.argument))));
      return { ...own, noise: select(finite(noise), noise, 0), leaving, slack, reach, resuming };
    });
    const deepest = Math.max(-1, ...this.switches.map(({ depth }) => depth));
    this.levels = Array.from({ length: deepest + 1 }, (_, k) =>
      this.switches.filter(({ depth }) => depth === k),
    );
  }

  get anySliding(): Expr {
    return or(...this.switches.map((own) => this.isSliding(own)));
  }

  isSliding({ sliding }: Switch): Expr {
    return sliding ? gt(this.context.discrete.variable(sliding.active).value, 0) : FALSE;
  }

  get watched(): Watched[] {
    return this.switches.map((own, id) => {
      const { argument, sliding, kind, mode, lower, upper, noise, continuous, leaving } = own;
      // Shares that do not hold the motion on the surface are reported as lying far outside their bounds.
      const share = sliding && select(sliding.holds, sliding.share, mul(2, sign(sliding.rate)));
      return {
        id,
        argument,
        noise,
        continuous,
        leaving,
        signal: sliding && share ? select(gt(sliding.active, 0), share, argument) : argument,
        isReplaced: () => this.isSliding(own),
        staysClear: ({ sum, width, low, high }, at) =>
          kind === "sign" ? ge(mul(at(mode), sum), width) : and(ge(low, at(lower)), le(high, at(upper))),
        limits: (at, found) => {
          const slides = this.isSliding(own);
          return {
            lower: select(slides, 0, at(lower)),
            upper: select(slides, 1, at(upper)),
            slack: select(slides, 0, own.slack.value),
            noise: select(slides, shareSlack(this.context.precision), found),
          };
        },
      };
    });
  }

  isOnSurface(own: HeldSwitch, at: Substitution): Expr {
    return le(abs(at(own.argument)), add(own.reach.value, at(own.noise)));
  }

  /** For a switch on its surface that is given a side. */
  widenSlack(own: HeldSwitch, at: Substitution, condition: Expr): void {
    const needed = add(
      mul(SLACK_MARGIN, abs(at(own.argument))),
      add(at(own.noise), this.context.precision.tiny),
    );
    own.slack.set(select(condition, needed, own.slack.value));
  }

  /** At the assembled start. Switches on accelerations and multipliers wait for the first evaluation. */
  begin({ state: symbols, time }: Problem, state: Vector): void {
    const { discrete, segments, dynamics } = this.context;
    const unknown = dynamics.solved.filter((name) => !symbols.includes(name));
    for (const level of this.levels) {
      const at = bind(paired(symbols, state), time, segments.stageTime(ZERO));
      for (const { mode, wanted } of level)
        if (!dependsOn([wanted], unknown)) discrete.variable(mode).set(at(wanted));
    }
  }

  /** Flips the switches that the search has found. `at` is the end of the step, with the modes that it had. */
  cross(at: Substitution): void {
    const { discrete, precision } = this.context;
    for (const own of this.switches) {
      const [u, lower, upper] = [own.argument, own.lower, own.upper].map(at);
      const [leaving, mode] = [own.leaving.value, discrete.variable(own.mode)];
      const [left, slid] = [gt(abs(leaving), 0), this.isSliding(own)];
      const floor = add(at(own.noise), precision.tiny);
      const beyond = own.kind === "sign" ? u : sub(u, select(gt(leaving, 0), upper, lower));
      const distance = add(mul(2, abs(beyond)), floor);
      const short = add(mul(SLACK_MARGIN, max(neg(mul(leaving, beyond)), 0)), floor);
      const remaining = select(le(min(sub(u, lower), sub(upper, u)), own.slack.value), own.slack.value, 0);

      own.slack.set(select(slid, distance, select(left, own.pausesAtZero ? distance : short, remaining)));
      own.reach.set(select(or(slid, left), distance, remaining));
      own.resuming.set(select(and(slid, left), NOT_AT_ALL, FREELY));
      own.leaving.set(0);
      const side = own.pausesAtZero ? select(or(slid, eq(mode.value, 0)), leaving, 0) : leaving;
      mode.set(own.kind === "sign" ? select(left, side, mode.value) : add(mode.value, leaving));
      if (own.sliding) discrete.variable(own.sliding.active).set(asReal(and(slid, not(left))));
    }
  }

  /** Gives each switch the mode that its argument calls for, unless it is on its surface. True if any has changed. */
  followArguments(observe: () => Substitution): Expr {
    const { discrete } = this.context;
    const changes = this.levels.flatMap((level) => {
      const at = observe();
      return level.map((own) => {
        const [u, slack, mode] = [at(own.argument), own.slack.value, discrete.variable(own.mode)];
        const [slid, before] = [this.isSliding(own), mode.value];
        const slides = and(slid, this.isOnSurface(own, at));
        const within = and(gt(slack, 0), ge(u, sub(at(own.lower), slack)), le(u, add(at(own.upper), slack)));
        mode.set(select(or(slides, within), before, at(own.wanted)));
        if (own.sliding) discrete.variable(own.sliding.active).set(asReal(slides));
        return or(not(eq(mode.value, before)), and(slid, not(slides)));
      });
    });
    return or(...changes);
  }

  /**
   * One move of Murty's least-index method, for the question which switches slide: the first that is in
   * the wrong state changes. Gives the index of that switch, or −1 if all are right.
   */
  adjustSliding(at: Substitution): Expr {
    const { discrete, precision } = this.context;
    const margin = shareSlack(precision);
    let changed = constant(-1);
    for (const [index, own] of this.switches.entries()) {
      if (!own.sliding) continue;
      const [share, rate, gain, holds] = (["share", "rate", "gain", "holds"] as const).map((key) =>
        at((own.sliding as Sliding)[key]),
      );
      const [mode, slid, resuming] = [discrete.variable(own.mode), this.isSliding(own), own.resuming.value];
      const attracts = lt(gain, 0);
      const [above, below] = [gt(share, 1 + margin), lt(share, -margin)];
      const stops = and(lt(changed, 0), slid, or(above, below, not(holds), not(attracts)));

      // Its own side drives the argument back across the surface, or not clearly away from it.
      const allowance = mul(select(eq(resuming, FREELY), -0.5 * margin, 0.5 * margin), gain);
      const rests = own.pausesAtZero ? le(abs(rate), abs(allowance)) : FALSE;
      const returns = or(
        and(eq(mode.value, 0), not(rests)),
        and(gt(abs(mode.value), 0), le(mul(mode.value, rate), allowance)),
      );
      const eligible = and(not(slid), lt(resuming, NOT_AT_ALL), this.isOnSurface(own, at), attracts);
      const starts = and(lt(changed, 0), eligible, returns);

      const side = select(above, 1, select(below, -1, select(lt(rate, 0), -1, 1)));
      mode.set(select(stops, side, mode.value));
      own.resuming.set(select(stops, IF_CLEARLY_NEEDED, resuming));
      this.widenSlack(own, at, stops);
      discrete.variable(own.sliding.active).set(asReal(or(starts, and(slid, not(stops)))));
      changed = select(or(stops, starts), index, changed);
    }
    return changed;
  }
}
