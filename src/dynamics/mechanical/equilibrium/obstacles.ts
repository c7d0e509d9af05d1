// What a step could pass over with neither of its ends feeling it: a small sphere, a detent, a narrow well or a pole.
import type { MechanicalProblem } from "../../../problem/mechanical.js";
import { sidesOf } from "../../../switching/detail.js";
import { type Feature, FeatureFinder } from "../../../switching/features.js";
import { findPoles, type Pole } from "../../../switching/poles.js";
import {
  add,
  and,
  div,
  type Expr,
  finite,
  gt,
  lt,
  max,
  min,
  mul,
  neg,
  ONE,
  or,
  select,
  sign,
  sub,
  ZERO,
} from "../../../symbolic/expr.js";
import { dependence, nodesOf, type Substitution } from "../../../symbolic/graph.js";
import { largest, scaled, type Vector } from "../../../symbolic/vector.js";

/** The share of what a time step may take of a feature: half a radian of a phase. */
const FEATURE_SHARE = 0.25;
/** A step may pass fewer knots of a table than this. */
const KNOTS = 2.5;
/** Jumps that lie within this share of a step are one. */
const SIMULTANEOUS = 1e-6;

/** A move, by its two ends. */
export interface Passage {
  readonly before: Substitution;
  readonly after: Substitution;
  /** For each of `watched`: the change that its slope at the start predicts, and its rounding. */
  readonly changes: Vector;
  readonly noise: Vector;
}

export class Obstacles {
  /** The arguments of the switches, and then those of the features. */
  readonly watched: Vector;
  private readonly switches: Vector;
  private readonly features: readonly Feature[];
  private readonly indices: Vector;
  private readonly poles: readonly Pole[];

  /** `force` is that at rest, and `equations` has it with the constraints and masses. */
  constructor({ layout, state, nominal }: MechanicalProblem, force: Vector, equations: Vector) {
    const { q } = layout.split(state);
    const positions = new Set(q);
    const samples = [nominal.filter(([name]) => !positions.has(name))];
    const moving = nodesOf(force).filter(dependence(q));
    this.indices = moving.filter(({ op }) => op === "floor" || op === "interval");
    this.switches = moving.filter((node) => sidesOf(node) && !this.indices.includes(node));
    this.features = new FeatureFinder(q, samples).find([], equations);
    this.poles = findPoles({ equations: force, parts: [], samples }, q);
    this.watched = [
      ...this.switches.map((node) => sub(...(sidesOf(node) ?? [ZERO, ZERO]))),
      ...this.features.map(({ argument }) => argument),
    ];
  }

  crossesPole(before: Substitution, after: Substitution): Expr {
    return or(
      ...this.poles.map(({ factor, matters }) =>
        and(before(matters), after(matters), lt(mul(sign(before(factor)), after(factor)), 0)),
      ),
    );
  }

  /** Above 1 if the move is too long. */
  stride(passage: Passage): Expr {
    const { before, after, changes } = passage;
    const variations = this.features.map(({ argument, variation }, k) => {
      const [first, last] = [before(argument), after(argument)];
      const heading = add(first, changes[this.switches.length + k]);
      const own = variation(min(min(first, last), heading), max(max(first, last), heading));
      return select(finite(own), div(own, FEATURE_SHARE), 0);
    });
    const knots = this.indices.map((index) => div(sub(after(index), before(index)), KNOTS));
    return largest([select(this.skipsBranch(passage), 2, 0), ...variations, ...knots]);
  }

  /** Whether a switch may have flipped and flipped back, or two jumps lie one after the other. */
  private skipsBranch({ before, after, changes, noise }: Passage): Expr {
    let [earliest, latest] = [ONE, ZERO];
    const returns = this.switches.map((node, k) => {
      const margin = this.watched[k];
      const [first, last, change] = scaled(sign(before(margin)), [before(margin), after(margin), changes[k]]);
      const clear = gt(first, noise[k]);
      if (node.truth) {
        const [crosses, span] = [and(clear, lt(last, 0)), sub(first, last)];
        earliest = select(crosses, min(earliest, div(add(first, noise[k]), span)), earliest);
        latest = select(crosses, max(latest, div(sub(first, noise[k]), span)), latest);
      }
      return and(clear, gt(last, 0), lt(add(first, change), neg(noise[k])));
    });
    return or(...returns, gt(latest, add(earliest, SIMULTANEOUS)));
  }
}
