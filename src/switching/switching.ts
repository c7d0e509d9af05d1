// Everything about a model that error control alone would miss, and the model rewritten so that it is not missed.

import type { Precision } from "../kernel/precision.js";
import type { ModelEvent } from "../problem/event.js";
import { conditionsOf } from "../problem/event.js";
import type { Problem } from "../problem/problem.js";
import { equationsOf, formOf } from "../problem/problem.js";
import type { WrittenModel } from "../problem/written-model.js";
import { isConnective } from "../symbolic/conditions.js";
import { domainOf } from "../symbolic/domain.js";
import type { Expr } from "../symbolic/expr.js";
import { and, FALSE, gt, not, or, sub, symbol, TRUE, ZERO } from "../symbolic/expr.js";
import type { Substitution } from "../symbolic/graph.js";
import { dependence, rebuild, symbolsOf } from "../symbolic/graph.js";
import type { Vector } from "../symbolic/vector.js";
import type { Detail, DetailSource } from "./detail.js";
import { detailOf } from "./detail.js";
import type { Feature } from "./features.js";
import { FeatureFinder } from "./features.js";
import type { TimedSwitch } from "./holding.js";
import { Holding } from "./holding.js";
import { nameIn, textsOf } from "./names.js";
import type { Pole } from "./poles.js";
import { findPoles } from "./poles.js";
import type { HeldRestraint } from "./restraints.js";
import { restrained } from "./restraints.js";
import { slidingMotion } from "./sliding.js";
import type { Switch } from "./switch.js";

export interface SwitchingModel {
  readonly problem: Problem;
  readonly events: readonly ModelEvent[];
  readonly written: WrittenModel;
}

export interface Switching {
  /** With modes in place of its switches. */
  readonly problem: Problem;
  /** The same with sliding switches at their shares, if any can slide. */
  readonly slidingProblem: Problem | undefined;
  /** Inner ones come before those that contain them. */
  readonly switches: readonly Switch[];
  /** The symbols that keep their values through a whole run. */
  readonly parameters: ReadonlySet<Expr>;
  /** Stops and dry friction, which have modes of their own. */
  readonly restraints: readonly HeldRestraint[];
  readonly breakpoints: readonly TimedSwitch[];
  /** Narrow features of the equations, which limit the step. */
  readonly features: readonly (Feature & { readonly name: string })[];
  /** Features of the switches' arguments, which limit the panels in which a step is searched. */
  readonly argumentFeatures: readonly Feature[];
  /** Where the equations as written have a value, if their modes could hide that they have none. */
  readonly domain: Expr;
  /** Whether a step is smooth however far it goes past a switch. It is not where a switch guards a domain. */
  readonly smoothBeyond: boolean;
  /** For each invariant, a symbol for what events have added to it. */
  readonly invariantOffsets: readonly { readonly residual: Expr; readonly offset: Expr }[];

  /** An expression of the model, with the modes and shares of the switches that it has in common with the equations. */
  value(expression: Expr): Expr;
  /** The same for a condition, in which a comparison is met, either way, while the motion slides on its surface. */
  condition(expression: Expr): Expr;
  /** Denominators that no step may carry through zero. */
  readonly poles: readonly Pole[];
  /** The switches and features that these values and conditions have, and the equations do not. */
  detail(values: Vector, conditions: Vector): Detail;
}

/** The symbols that change during a step: all but parameters and the counts of events. */
function movingSymbols({ problem, events, written }: SwitchingModel, roots: Vector): Vector {
  const steady = new Set([...written.samples[0].map(([name]) => name), ...events.map(({ count }) => count)]);
  return [...new Set([problem.time, ...problem.state, ...symbolsOf(roots)])].filter(
    (name) => !steady.has(name),
  );
}

function metWhileSliding(condition: Expr, isSliding: (comparison: Expr) => Expr, value: Substitution): Expr {
  const visit = (node: Expr, negated: boolean): Expr => {
    if (node.op === "not") return not(visit(node.args[0], !negated));
    if (isConnective(node))
      return rebuild(
        node,
        node.args.map((arg) => visit(arg, negated)),
      );
    return negated ? and(value(node), not(isSliding(node))) : or(value(node), isSliding(node));
  };
  return visit(condition, false);
}

/** With `locating` false only the conditions of events are held, and the equations stay as they were written. */
export function analyseSwitching(model: SwitchingModel, locating: boolean, precision: Precision): Switching {
  const { problem: original, events, written } = model;
  const form = formOf(original);
  const conditions = conditionsOf(events);
  const equations = locating ? written.equations : [];
  const texts = textsOf(written);
  const moving = movingSymbols(model, [...conditions, ...equations, ...texts.keys()]);
  const nameOf = (node: Expr): string => nameIn(texts, node);
  const holding = new Holding(
    original.time,
    moving,
    events.map(({ count }) => count),
    nameOf,
  );
  for (const condition of conditions) holding.rewriter("hold")(condition);
  const discover = holding.rewriter("hold unless a breakpoint");
  for (const equation of equations) discover(equation);

  const found = [...holding.found.values()];
  const hold: Substitution = found.length > 0 ? holding.rewriter("leave") : (expression) => expression;
  const invariants = events.length > 0 ? (form.invariants?.(original) ?? []) : [];
  const offsets = new Map(invariants.map((residual) => [residual, symbol("offset")]));
  const inEquations = (expression: Expr): Expr =>
    sub(locating ? hold(expression) : expression, offsets.get(expression) ?? 0);
  const smooth =
    found.length + offsets.size > 0
      ? form.withEquations(
          original,
          inEquations,
          found.map(({ mode, meaning }) => [mode, meaning]),
        )
      : original;
  const stops = smooth.form === "mechanical" && smooth.restraints.length > 0 ? restrained(smooth) : undefined;
  const problem = stops?.problem ?? smooth;

  const jumps = found.filter(
    ({ kind, mode, timed }) => kind === "sign" && !timed && holding.jumping.has(mode),
  );
  const motion =
    locating && jumps.length > 0 ? slidingMotion(problem, jumps, holding.comparisons, precision) : undefined;
  const withShares = (expression: Expr): Expr => {
    const whole = stops?.withEfforts(expression) ?? expression;
    return motion?.withShares(whole) ?? whole;
  };
  const switches = found.map(
    (own): Switch => ({
      ...own,
      argument: withShares(own.argument),
      wanted: withShares(own.wanted),
      continuous: !holding.jumping.has(own.mode),
      pausesAtZero: holding.pausing.has(own.mode),
      sliding: motion?.switches.get(own.mode),
    }),
  );
  const isSliding = (comparison: Expr): Expr => {
    const sliding = motion?.switches.get(holding.comparisons.get(comparison) ?? ZERO);
    return sliding ? gt(sliding.active, 0) : FALSE;
  };

  const finder = new FeatureFinder(moving, written.samples);
  const value = (expression: Expr): Expr => withShares(hold(expression));
  const featuresOf = (roots: Vector, watched?: Vector): Feature[] =>
    finder.find(roots, watched).map((feature) => ({ ...feature, argument: value(feature.argument) }));
  const features = featuresOf(equations).map((feature) => ({ ...feature, name: nameOf(feature.node) }));
  const moves = dependence(moving);
  const source: DetailSource = {
    finder,
    counts: (node) => texts.has(node) && moves(node),
    isLocated: (node, sides) => holding.locates(node, sides),
    isResolved: (feature) => features.some(({ node }) => node === feature.node),
  };
  return {
    problem,
    slidingProblem: motion?.problem,
    switches,
    parameters: new Set(
      written.samples[0].map(([name]) => name).filter((name) => !events.some(({ count }) => count === name)),
    ),
    restraints: (stops?.restraints ?? []).map((own) => ({ ...own, friction: withShares(own.friction) })),
    breakpoints: [...holding.breakpoints.values()],
    poles: findPoles({ ...written, equations }, moving).map(({ factor, matters }) => ({
      factor: value(factor),
      matters: value(matters),
    })),
    features,
    argumentFeatures: featuresOf(
      [],
      found.map(({ written }) => written),
    ),
    domain: locating && holding.hasPartialArgument ? domainOf(equationsOf(original)) : TRUE,
    smoothBeyond: !(locating && holding.hasPartialBranch),
    invariantOffsets: [...offsets].map(([residual, offset]) => ({ residual: inEquations(residual), offset })),
    value,
    detail(values, conditions) {
      const own = detailOf(values, conditions, source);
      return {
        margins: own.margins.map(value),
        indices: own.indices.map(value),
        features: own.features.map((feature) => ({ ...feature, argument: value(feature.argument) })),
      };
    },
    condition: (expression) => metWhileSliding(hold(expression), isSliding, withShares),
  };
}
