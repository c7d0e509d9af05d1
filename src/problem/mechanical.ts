import { derivativeAlong, roundingScale } from "../symbolic/derivative.js";
import type { Expr } from "../symbolic/expr.js";
import { add, frozen, isZero, ONE, sub } from "../symbolic/expr.js";
import type { Substitution } from "../symbolic/graph.js";
import { dependsOn, evaluator, nodesOf, paired, symbolsOf } from "../symbolic/graph.js";
import { isAffine, jacobianOf } from "../symbolic/jacobian.js";
import type { SaddleFactors } from "../symbolic/linalg/saddle.js";
import { factorSaddle } from "../symbolic/linalg/saddle.js";
import type { Sparse } from "../symbolic/linalg/sparse.js";
import { denseRows, entriesOf, mapEntries, plusGram } from "../symbolic/linalg/sparse.js";
import type { Vector } from "../symbolic/vector.js";
import { dot, zeros } from "../symbolic/vector.js";
import type { Common, Fact, Form, SlidingForm } from "./form.js";
import { namesOf } from "./form.js";
import type { Restraint } from "./restraint.js";
import { effortsOf } from "./restraint.js";
import type { Space } from "./space.js";
import type { StateLayout } from "./state-layout.js";
/**
 * q' = q∘v,  M v' = f − Bᵀλ,  B v + β = 0,  z' = r. The leading rows of B v + β are
 * the time derivative of g(q, t) = 0; the rest constrain velocities alone.
 */
export interface MechanicalProblem extends Common {
  readonly form: "mechanical";
  /** The space that the positions q live in. */
  readonly space: Space;
  readonly layout: StateLayout;
  /** M */
  readonly mass: Sparse;
  /** f */
  readonly force: Vector;
  /** The size of the terms in f, where following its own rounding through a long recursion would cost several times as much as f. */
  readonly forceSizes?: Vector;
  /** g */
  readonly holonomic: Vector;
  /** B */
  readonly jacobian: Sparse;
  /** β */
  readonly bias: Vector;
  /** κ, with d/dt (B v + β) = B v' + κ */
  readonly curvature: Vector;
  /** r, the rates of the extra states. */
  readonly extraRates: Vector;
  /** α, such that M + Bᵀ diag(α) B is positive definite. Zero unless M is singular. */
  readonly augmentation: Vector;
  /** Directions in which assembly may not move. */
  readonly held: ReadonlySet<number>;
  /** Each member moves on from its assembled pose to a stable equilibrium, and starts there at rest. */
  readonly startsInEquilibrium: boolean;
  /** Further conditions that hold at the start alone. */
  readonly startRows: Readonly<Record<"positions" | "velocities", readonly StartRow[]>>;
  /** Present if it is assembled in other coordinates: the problem in those, and its own state in terms of them. */
  readonly assembledAs?: { readonly problem: MechanicalProblem; readonly state: Vector };
  /** Stops and dry friction, which are not in the equations above until switching gives them modes. */
  readonly restraints: readonly Restraint[];
  /** Rows of B from this one on are zero unless a restraint holds its coordinate, and may follow from the others. */
  readonly firstOptionalRow?: number;
  /** The rows are those of joints that close no loop, so no pose is singular. */
  readonly isTree?: boolean;
  /** The angle by which axes are out of true, if that is taken as rounding. */
  readonly play: number;
  /** The velocities that assembly keeps, if `held` does not tell them. */
  readonly heldRates?: Vector;
  /** Symbols for v' and λ, which outputs may use. */
  readonly accelerations: Vector;
  readonly multipliers: Vector;
  /** Constraints that follow from the others, and are not among the rows above. */
  readonly redundant: readonly RedundantRow[];
  /** Ways in which the multipliers, those of redundant rows too, can change without changing the motion. */
  readonly selfStresses: readonly (readonly (readonly [Expr, number])[])[];
  /** The nominal member on its constraints: values for the varied parameters, the time and the state. */
  readonly nominal: readonly (readonly [Expr, number])[];
}

export interface StartRow {
  readonly name: string;
  readonly residual: Expr;
  readonly gradient: Sparse[number];
}

/** What decides a member's run, and is in none of its equations. */
export const constantsOf = ({ restraints, startRows }: MechanicalProblem): Vector => [
  ...restraints.flatMap(({ limits }) => (limits ? [limits.low, limits.high, limits.restitution] : [])),
  ...[...startRows.positions, ...startRows.velocities].map(({ residual }) => residual),
];

export interface RedundantRow {
  readonly name: string;
  /** Its g; absent for a velocity constraint. */
  readonly position: Expr | undefined;
  /** Its B v + β, its row of B, and its κ. */
  readonly velocity: Expr;
  readonly jacobian: Sparse[number];
  readonly curvature: Expr;
  /** How far its g may miss, because of the problem's `play`. */
  readonly slack: Expr;
  /** The symbol for its multiplier, which is taken as zero. */
  readonly multiplier: Expr;
}

/**
 * Whether an expression has one value whichever rows of a redundant set carry the load. It is
 * tried at the nominal pose, with arbitrary multipliers and each self-stress added to them.
 */
function isUnique(problem: MechanicalProblem, expression: Expr): boolean {
  const compared = nodesOf([expression])
    .filter(({ truth }) => truth)
    .flatMap(({ args }) => args);
  const reals = [expression, ...compared].filter(({ truth }) => !truth);
  const scale = roundingScale();
  const given = [
    ...problem.nominal,
    ...[...problem.accelerations, ...problem.restraints.flatMap(effortsOf)].map(
      (unknown, k) => [unknown, Math.sin(k + 1)] as const,
    ),
  ];

  return problem.selfStresses.every((stress) => {
    if (
      !dependsOn(
        reals,
        stress.flatMap(([multiplier, weight]) => (weight === 0 ? [] : multiplier)),
      )
    )
      return true;
    const largest = Math.max(...stress.map(([, weight]) => Math.abs(weight)));
    const [plain, ...stressed] = [0, 5, -5].map((amount) =>
      evaluator([
        ...given,
        ...stress.map(
          ([multiplier, weight], k) => [multiplier, Math.cos(k + 1) + (amount * weight) / largest] as const,
        ),
      ]),
    );
    return stressed.every((value) =>
      reals.every((real) => !(Math.abs(value(real) - plain(real)) > 1e-9 * value(scale(real)))),
    );
  });
}

function withEquations(
  problem: MechanicalProblem,
  change: Substitution,
  defined: readonly (readonly [Expr, Expr])[] = [],
): MechanicalProblem {
  const nominal = evaluator(problem.nominal);
  const known = new Set(problem.nominal.map(([name]) => name));
  const valued = defined.filter(([, meaning]) => symbolsOf([meaning]).every((found) => known.has(found)));
  return {
    ...problem,
    mass: mapEntries(problem.mass, change),
    jacobian: mapEntries(problem.jacobian, change),
    force: problem.force.map(change),
    forceSizes: problem.forceSizes?.map(change),
    holonomic: problem.holonomic.map(change),
    bias: problem.bias.map(change),
    curvature: problem.curvature.map(change),
    extraRates: problem.extraRates.map(change),
    restraints: problem.restraints.map((own) => ({ ...own, friction: change(own.friction) })),
    redundant: problem.redundant.map((row) => ({
      ...row,
      position: row.position && change(row.position),
      velocity: change(row.velocity),
      jacobian: mapEntries([row.jacobian], change)[0],
      curvature: change(row.curvature),
    })),
    nominal: [...problem.nominal, ...valued.map(([name, meaning]) => [name, nominal(meaning)] as const)],
  };
}

function sliding(problem: MechanicalProblem): SlidingForm<MechanicalProblem> {
  const { space, layout, state, time, mass, jacobian, augmentation, force, curvature, extraRates } = problem;
  const { q, v, z } = layout.split(state);
  let factors: SaddleFactors | undefined;
  return {
    withRates: (change) => ({ ...problem, force: force.map(change), extraRates: extraRates.map(change) }),
    rateOf(expression, change) {
      const moves = [...paired(q, space.pointRate(q, v)), ...paired(z, extraRates.map(change))];
      const coasting = derivativeAlong([...moves, [time, ONE]])(expression);
      const [gradient] = denseRows(jacobianOf([expression], v), v.length);
      if (gradient.every(isZero)) return coasting;
      // The saddle matrix S is symmetric, so ∇ · v' = (S⁻¹ ∇) · (f, −κ). Those weights only turn with the
      // mechanism, so a Newton matrix can do without their derivatives.
      factors ??= factorSaddle(
        { mass: plusGram(mass, jacobian, augmentation), rows: jacobian },
        { tolerance: 0, firstOptional: problem.firstOptionalRow },
      );
      const { x, y } = factors.solve(gradient, zeros(jacobian.length));
      return add(coasting, sub(dot(x.map(frozen), force.map(change)), dot(y.map(frozen), curvature)));
    },
  };
}

/** An extra state, a function of the positions, or an affine function of the velocities. */
function canSet({ layout, state, accelerations, multipliers }: MechanicalProblem, target: Expr): boolean {
  const { q, v, z } = layout.split(state);
  if (z.includes(target)) return true;
  if (dependsOn([target], [...z, ...accelerations, ...multipliers])) return false;
  return dependsOn([target], v) ? isAffine([target], v) : dependsOn([target], q);
}

/** The problem in whose coordinates an equilibrium is sought. Only the bodies' own can be held. */
export const settledAs = (problem: MechanicalProblem): MechanicalProblem =>
  problem.assembledAs?.problem.held.size ? problem.assembledAs.problem : problem;

export function assemblyRowNames(problem: MechanicalProblem): string[] {
  const { rowNames, redundant, startRows } = problem.assembledAs?.problem ?? problem;
  return [
    ...rowNames,
    ...redundant.map(({ name }) => name),
    ...startRows.positions.map(({ name }) => `the start of ${name}`),
    ...problem.restraints.map(({ name }) => `the limits or friction of ${name}`),
  ];
}

export const MECHANICAL: Form<MechanicalProblem> = {
  equations: ({ mass, jacobian, force, holonomic, bias, curvature, extraRates }) => [
    ...entriesOf([...mass, ...jacobian]),
    ...force,
    ...holonomic,
    ...bias,
    ...curvature,
    ...extraRates,
  ],
  withEquations,
  sliding,
  canSet,
  // A position or a velocity can reach any other through the constraints.
  moves({ layout, state }, targets, expression) {
    const { z } = layout.split(state);
    return targets.some((target) => !z.includes(target)) || dependsOn([expression], targets);
  },
  describe({ space, layout, state, rowNames, jacobian, redundant, restraints }) {
    const { q, z } = layout.split(state);
    const names = redundant.map(({ name }) => name);
    const facts: (Fact | false)[] = [
      ["coordinates", namesOf(space.essential(q))],
      z.length > 0 && ["states", namesOf(z)],
      ["constraints", [...rowNames, ...names]],
      names.length > 0 && [
        "redundant",
        `${names.length} (${names.join(", ")}); the rank is ${jacobian.length}, and some reactions are not unique`,
      ],
      ...(["limits", "friction"] as const).map((label): Fact | false => {
        const having = restraints.filter(({ limits, friction }) =>
          label === "limits" ? limits : !isZero(friction),
        );
        return having.length > 0 && [label, having.map(({ name }) => name)];
      }),
      ["freedoms", String(space.dimension - jacobian.length)],
    ];
    return facts.filter((fact) => fact !== false);
  },
  // The rest of the matrix was bounded when the model was built.
  newtonRows: ({ state, extraRates }) =>
    extraRates.length > 0 ? [...zeros(state.length - extraRates.length), ...extraRates] : undefined,
  assemblyRowNames,
  isUnique,
};
