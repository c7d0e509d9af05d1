// Derives the rest of a mechanical problem from its mass, forces and constraints.

import type { Place } from "../../input/place.js";
import type { MechanicalProblem, StartRow } from "../../problem/mechanical.js";
import type { Restraint } from "../../problem/restraint.js";
import { StateLayout } from "../../problem/state-layout.js";
import { and, div, type Expr, lift, max, mul, ZERO } from "../../symbolic/expr.js";
import { dependsOn, evaluator, paired, substitution } from "../../symbolic/graph.js";
import { jacobianOf } from "../../symbolic/jacobian.js";
import { factorSaddle } from "../../symbolic/linalg/saddle.js";
import { entriesOf, mapEntries, type Sparse } from "../../symbolic/linalg/sparse.js";
import { sum, type Vector, zeros } from "../../symbolic/vector.js";
import type { Sample } from "../kind.js";
import type { States } from "../ode/states.js";
import { checkFactorSize } from "../size.js";
import type { Motion } from "./motion.js";
import type { JointAxes, Redundancy } from "./redundancy.js";
import { findRedundancy } from "./redundancy.js";

export interface Constraint {
  readonly name: string;
  readonly residual: Expr;
  /** Among rows that depend on each other, those of a higher group are left out. Default 0. */
  readonly group?: number;
  /** The symbol for its multiplier. */
  readonly multiplier: Expr;
  readonly place: Place;
}

export interface Mechanism {
  readonly place: Place;
  readonly motion: Motion;
  /** Of the positions and velocities. */
  readonly start: Vector;
  readonly mass: Sparse;
  readonly force: Vector;
  readonly holonomic: readonly Constraint[];
  readonly nonholonomic: readonly Constraint[];
  readonly held: ReadonlySet<number>;
  readonly startsInEquilibrium: boolean;
  readonly accelerations: Vector;
  readonly extra: States;
  readonly restraints?: readonly Omit<Restraint, "gradient" | "curvature">[];
  readonly startRows?: Readonly<Record<"positions" | "velocities", readonly Omit<StartRow, "gradient">[]>>;
  /** Which rows follow from the others, if that is known from the same mechanism in other coordinates. */
  readonly redundancy?: Redundancy;
  readonly axes?: JointAxes;
  /** It will be looked at but not solved, so it may be too large to factor. */
  readonly unfactored?: boolean;
  /** The weights α from B at the start, for a model that knows its masses better than `augmentation` can. */
  augment?(jacobian: Sparse): Vector;
}

export function mechanicalProblem(mechanism: Mechanism, samples: readonly Sample[]): MechanicalProblem {
  const { motion, mass, force, holonomic, nonholonomic, held, accelerations, extra } = mechanism;
  const { space, q, v, time } = motion;
  const constraints = [...holonomic, ...nonholonomic];
  const velocityLevel = constraints.map(({ residual }, i) =>
    i < holonomic.length ? motion.rateOf(residual) : residual,
  );
  const jacobian = jacobianOf(velocityLevel, v);
  for (const [i, { place }] of constraints.entries()) {
    if (jacobian[i].size === 0 && !mechanism.redundancy) {
      throw i < holonomic.length
        ? place.error("This constraint involves no coordinate.", "Remove it, or write it in the coordinates.")
        : place.error("This constraint involves no velocity.", "Move it to `constraints`.");
    }
    if (dependsOn(entriesOf([jacobian[i]]), v)) {
      throw place.error(
        "This constraint is not affine in the velocities.",
        "Write it as a(q, t)·q_dot + b(q, t).",
      );
    }
  }

  if (!mechanism.unfactored) checkFactorSize(mass, jacobian, mechanism.place);

  const state = [...q, ...v, ...extra.state];
  const start = [...mechanism.start, ...extra.start];
  const atStart = substitution([...paired(state, start), [time, ZERO]]);
  const positions = holonomic.map(({ residual }) => residual);
  const groups = constraints.map(({ group = 0 }) => group);
  const { nominal, independent, dependencies, play } =
    mechanism.redundancy ??
    findRedundancy(
      { motion, state, start, mass, force, held, positions, jacobian, groups },
      samples,
      mechanism.axes,
    );
  const kept = <T>(rows: readonly T[]): T[] => rows.filter((_, i) => independent.has(i));
  const gradientOf = (rate: Expr): Sparse[number] => jacobianOf([rate], v)[0];
  const { positions: startPositions = [], velocities: startVelocities = [] } = mechanism.startRows ?? {};
  const curvature = velocityLevel.map(motion.rateOf);
  return {
    form: "mechanical",
    space,
    layout: new StateLayout(space, extra.state.length),
    extraRates: extra.rates,
    time,
    state,
    start,
    mass,
    force,
    held,
    startsInEquilibrium: mechanism.startsInEquilibrium,
    restraints: (mechanism.restraints ?? []).map((own) => ({
      ...own,
      gradient: gradientOf(own.rate),
      curvature: motion.rateOf(own.rate),
    })),
    startRows: {
      positions: startPositions.map((row) => ({ ...row, gradient: gradientOf(motion.rateOf(row.residual)) })),
      velocities: startVelocities.map((row) => ({ ...row, gradient: gradientOf(row.residual) })),
    },
    accelerations,
    isTree: constraints.every(({ group = 1 }) => group <= 0),
    play: play?.angle ?? 0,
    nominal,
    jacobian: kept(jacobian),
    holonomic: kept(positions),
    bias: kept(velocityLevel).map(motion.atRest),
    curvature: kept(curvature),
    augmentation:
      mechanism.augment?.(mapEntries(kept(jacobian), atStart)) ??
      augmentation(mapEntries(mass, atStart), mapEntries(kept(jacobian), atStart), samples),
    multipliers: kept(constraints).map(({ multiplier }) => multiplier),
    rowNames: kept(constraints).map(({ name }) => name),
    redundant: constraints.flatMap(({ name, multiplier }, i) =>
      independent.has(i)
        ? []
        : {
            name,
            multiplier,
            position: positions[i],
            velocity: velocityLevel[i],
            jacobian: jacobian[i],
            curvature: curvature[i],
            slack: play?.slacks[i] ?? ZERO,
          },
    ),
    selfStresses: dependencies.map((weights) =>
      weights.map((weight, i) => [constraints[i].multiplier, weight] as const),
    ),
  };
}

/** A mass matrix with a smaller relative pivot would cost f32 most of its digits. */
const NEARLY_SINGULAR = 1e-4;

/**
 * Weights α that make M + Bᵀ diag(α) B positive definite where M is singular, without changing the
 * motion (doi:10.1007/s11044-015-9458-7). Each row adds about as much mass as
 * its coordinates have, whatever the units.
 */
function augmentation(mass: Sparse, jacobian: Sparse, samples: readonly Sample[]): Vector {
  if (jacobian.length === 0) return [];
  const definite = and(...factorSaddle({ mass, rows: [] }, { tolerance: NEARLY_SINGULAR }).pivotOk);
  if (samples.every((sample) => evaluator(sample)(definite))) return zeros(jacobian.length);

  const nominal = evaluator(samples[0]);
  const diagonal = mass.map((row, i) => row.get(i) ?? ZERO);
  const masses = diagonal.map(nominal);
  const trace = nominal(sum(diagonal));
  const typical = trace > 0 ? trace / masses.length : 1;
  const heavier = trace > 0 ? max(div(sum(diagonal), trace), NEARLY_SINGULAR) : lift(1);
  return jacobian.map((row) => {
    const mobility = (massOf: (k: number) => number): number =>
      [...row].reduce(
        (total, [k, entry]) => total + (massOf(k) > 0 ? nominal(entry) ** 2 / massOf(k) : 0),
        0,
      );
    // Entries on the massive coordinates may be only rounding, and must not decide the weight alone.
    const massive = mobility((k) => (masses[k] > NEARLY_SINGULAR * typical ? masses[k] : 0));
    const overall = mobility(() => typical);
    const weight = 1 / (massive > 1e-12 * overall ? massive : overall);
    return mul(Number.isFinite(weight) && weight > 0 ? weight : typical, heavier);
  });
}
