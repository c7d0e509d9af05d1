// Finds the first place in an accepted step at which a switch leaves its mode. Most steps are ruled out by a
// cheap bound. The rest are crossed in panels on the dense output, which are halved until every switching
// function is plain in them, and which then close in on the first crossing.

import { bind } from "../../dynamics/dynamics.js";
import type { Variable, VectorVariable } from "../../kernel/builder.js";
import { absent } from "../../kernel/precision.js";
import { FAR } from "../../problem/table.js";
import type { Expr } from "../../symbolic/expr.js";
import {
  add,
  and,
  asReal,
  div,
  FALSE,
  ge,
  gt,
  le,
  max,
  min,
  mul,
  not,
  ONE,
  or,
  select,
  sub,
  TRUE,
  ZERO,
} from "../../symbolic/expr.js";
import { dependsOn } from "../../symbolic/graph.js";
import type { Vector } from "../../symbolic/vector.js";
import { zeros } from "../../symbolic/vector.js";
import type { Context } from "../context.js";
import { Panel } from "../outputs/panel.js";
import type { Accepted } from "../stepping/integrator.js";
import type { LastStep } from "../stepping/last-step.js";
import type { PanelVerdict } from "./crossing.js";
import { judgePanel } from "./crossing.js";
import type { Bounds } from "./step-bounds.js";
import { Tangential, worstVariation } from "./step-bounds.js";
import type { Watched } from "./watched.js";

/** A crossing is located to this share of `rtol`, relative to its distance from the start of the step. */
const LOCATION_TOLERANCE = 1e-4;
/** As a share of the step. */
const NARROWEST_PANEL = 2 ** -40;
/** A function that needs no narrower panel than this to be passed over has not been followed. */
const UNRESOLVED_FROM = 1e-3;

export interface SearchProgress {
  /** The whole step is clear, or a crossing has been found. */
  readonly done: Expr;
  readonly found: Expr;
}

export class SwitchSearch {
  /** Not zero if some switching function was too wild to follow. */
  readonly unresolved: Variable;
  /** The id of what was found last. */
  readonly first: Variable;
  /** 1 if that switch came back without ever having left its surface. */
  readonly stalled: Variable;
  /** For each switch, 1 if this step has had it clearly inside its bounds. */
  private readonly entered: VectorVariable;
  /** The panel's left edge and width, as shares of the step. */
  private readonly edge: Variable;
  private readonly width: Variable;
  /** Halving stops at this width. It grows each time that it is reached in vain, so that noise ends the search. */
  private readonly narrowest: Variable;
  /** The slope of each switching function at the start of the step. */
  private readonly slopes: VectorVariable;
  private readonly tolerance: Expr;
  private readonly tangential: Tangential;

  constructor(
    private readonly context: Context,
    readonly watched: readonly Watched[],
    private readonly step: LastStep,
  ) {
    const { kernel, kernelInputs, precision, switching, dynamics } = context;
    [this.unresolved, this.first, this.edge, this.width, this.narrowest] = [0, 1, 2, 3, 4].map(() =>
      kernel.variable(),
    );
    this.stalled = kernel.variable();
    this.entered = kernel.vector(watched.length);
    this.slopes = kernel.vector(watched.length);
    this.tolerance = kernelInputs.uniform(({ rtol }) =>
      Math.max(LOCATION_TOLERANCE * rtol, 16 * precision.epsilon),
    );
    this.tangential = new Tangential(switching.problem, dynamics.space);
  }

  /** Begins on a step that has just been accepted. False if it needs no search. */
  enter({ stepData, startTime, stageTime }: Accepted, sliding: boolean): Expr {
    const { kernel, switching, dynamics } = this.context;
    const { watched } = this;
    const boundsOf = this.tangential.boundsOver(stepData, startTime, stageTime);
    const at = bind([], switching.problem.time, stageTime);
    // The slope of what comes out of a solve is not known.
    const hasSlope = (argument: Expr): boolean => !dependsOn([argument], dynamics.solved);
    const bounds = watched.map(({ argument }) => (hasSlope(argument) ? boundsOf(argument) : undefined));
    const clear = bounds.map((own, k) => (own ? watched[k].staysClear(own, at) : FALSE));
    const features = switching.argumentFeatures.filter(({ argument }) => hasSlope(argument));
    const suspect = or(not(and(...clear)), gt(worstVariation(features, boundsOf), 1), sliding ? TRUE : FALSE);
    kernel.when(suspect, () => {
      this.edge.set(0);
      this.entered.set(zeros(watched.length));
      this.width.set(1);
      this.narrowest.set(NARROWEST_PANEL);
      this.slopes.set(bounds.map((own) => own?.slope ?? ZERO));
    });
    return suspect;
  }

  /** Takes one panel, or narrows it. With `lenient`, continuous switches are passed over. */
  advance(lenient: Expr): SearchProgress {
    const { precision } = this.context;
    const a = this.edge.value;
    const b = min(add(a, this.width.value), 1);
    const width = sub(b, a);
    const narrowest = max(this.narrowest.value, mul(16 * precision.epsilon, b));
    const forced = le(width, mul(1.5, narrowest));
    const { verdicts, resolved } = this.examine(a, b, lenient);
    const any = (test: (verdict: PanelVerdict) => Expr): Expr => or(...verdicts.map(test));
    const earliest = (place: (verdict: PanelVerdict) => Expr): Expr =>
      verdicts.reduce((first, verdict) => min(first, select(verdict.isolated, place(verdict), 1)), ONE);

    const immediate = any(({ immediate }) => immediate);
    const plain = and(resolved, ...verdicts.map(({ clear, isolated }) => or(clear, isolated)));
    const crosses = and(
      plain,
      any(({ isolated }) => isolated),
    );
    const root = earliest(({ root }) => root);
    const resolution = mul(this.tolerance, add(div(a, max(width, precision.tiny)), root));
    const vague = any(({ isolated, atRounding, error }) =>
      and(isolated, not(atRounding), gt(error, resolution)),
    );
    const located = and(crosses, or(not(vague), forced));
    const found = or(
      immediate,
      located,
      and(
        forced,
        any(({ outside }) => outside),
      ),
    );

    const entered = verdicts.map((verdict, k) => or(verdict.entered, gt(this.entered.value[k], 0)));
    let [first, stalled] = [ZERO, TRUE];
    for (const [k, verdict] of [...verdicts.entries()].reverse()) {
      const atRoot = and(verdict.isolated, le(verdict.root, add(root, resolution)));
      const leaves = and(
        found,
        or(verdict.immediate, and(not(immediate), or(atRoot, and(not(located), verdict.outside)))),
      );
      this.watched[k].leaving.set(select(leaves, verdict.direction, 0));
      first = select(leaves, this.watched[k].id, first);
      stalled = and(stalled, not(and(leaves, entered[k])));
    }
    this.first.set(first);
    this.stalled.set(asReal(stalled));
    this.entered.set(entered.map(asReal));
    this.step.limit.set(select(immediate, a, select(located, add(a, mul(root, width)), select(found, b, 1))));

    // The next panel: beyond this one, around the crossing, or a part of this one.
    const passed = and(not(found), or(and(plain, not(crosses)), forced));
    const low = max(
      earliest(({ root, error }) => sub(root, error)),
      0,
    );
    const bracket = sub(
      earliest(({ root, error }) => add(root, error)),
      low,
    );
    const part = select(
      crosses,
      min(bracket, 0.5),
      select(
        any(({ touching, outside }) => and(touching, outside)),
        1 / 8,
        0.5,
      ),
    );
    const inVain = and(passed, not(plain));
    this.edge.set(select(passed, b, select(crosses, add(a, mul(low, width)), a)));
    this.width.set(max(mul(select(passed, 2, part), width), narrowest));
    this.narrowest.set(
      select(
        inVain,
        mul(8, narrowest),
        select(passed, max(mul(0.5, this.narrowest.value), NARROWEST_PANEL), this.narrowest.value),
      ),
    );
    this.unresolved.set(select(and(inVain, gt(narrowest, UNRESOLVED_FROM)), 1, this.unresolved.value));
    return { found, done: or(found, and(passed, ge(b, 1))) };
  }

  private examine(a: Expr, b: Expr, lenient: Expr): { verdicts: PanelVerdict[]; resolved: Expr } {
    const { switching, segments } = this.context;
    const { watched } = this;
    const features = switching.argumentFeatures.map(({ argument }) => argument);
    const followed = watched.map(({ signal }) => signal);
    const { samples, noise } = this.probe(a, b, [...followed, ...features]);
    const panels = samples[0].map((_, i) => new Panel(samples.map((values) => values[i])));
    const at = bind([], switching.problem.time, segments.stageTime(ZERO));

    const verdicts = watched.map((own, k): PanelVerdict => {
      const passedOver = own.continuous ? lenient : FALSE;
      const slope = select(or(own.isReplaced(), gt(a, 0)), 0, mul(b, this.slopes.value[k]));
      const { lower, upper, ...tolerances } = own.limits(at, noise[k]);
      return judgePanel(panels[k], slope, {
        lower: select(passedOver, -FAR, lower),
        upper: select(passedOver, FAR, upper),
        ...tolerances,
      });
    });
    const boundsOf = (argument: Expr): Bounds => panels[watched.length + features.indexOf(argument)].bounds;
    return { verdicts, resolved: le(worstVariation(switching.argumentFeatures, boundsOf), 1) };
  }

  /** The signals at the five nodes of [a, b], and the most noise that each switch has at any of them. */
  private probe(a: Expr, b: Expr, signals: Vector): { samples: Vector[]; noise: Vector } {
    const { kernel, dynamics, precision } = this.context;
    const { watched } = this;
    const noise = kernel.vector(zeros(watched.length));
    const samples = this.step.sample([a, b], signals.length, (point, stageTime) => {
      const at = dynamics.observe(point, stageTime);
      noise.set(watched.map((own, k) => max(noise.value[k], at(own.noise))));
      return signals.map((signal) =>
        select(
          dependsOn([signal], dynamics.solved) ? le(point.fault, 0) : TRUE,
          at(signal),
          absent(precision),
        ),
      );
    });
    return { samples, noise: noise.value };
  }
}
