// Gives stops and dry friction their modes. A coordinate that slips feels a constant friction, and one that is held has a
// constraint row, whose multiplier is the effort that holds it.

import type { MechanicalProblem } from "../problem/mechanical.js";
import type { Restraint } from "../problem/restraint.js";
import { isPinned } from "../problem/restraint.js";
import type { Expr } from "../symbolic/expr.js";
import {
  add,
  isConstant,
  isZero,
  lt,
  mul,
  neg,
  or,
  select,
  sub,
  symbol,
  TRUE,
  ZERO,
} from "../symbolic/expr.js";
import type { Substitution } from "../symbolic/graph.js";
import { paired, substitution } from "../symbolic/graph.js";
import type { Sparse } from "../symbolic/linalg/sparse.js";
import { mapEntries, times, transposed } from "../symbolic/linalg/sparse.js";
import { plus, zeros } from "../symbolic/vector.js";

export interface HeldRestraint extends Restraint {
  /** Symbols: 1 while it is held and else 0; the direction that it slips in; and −1 or 1 on its lower or upper stop. */
  readonly held: Expr;
  readonly direction: Expr;
  readonly contact: Expr;
  /** What holds it. */
  readonly effort: Expr;
}

export interface Restrained {
  readonly problem: MechanicalProblem;
  readonly restraints: readonly HeldRestraint[];
  /** Puts values for the symbols of their efforts. */
  readonly withEfforts: Substitution;
}

const slipping = ({ friction, direction, held }: HeldRestraint): Expr =>
  neg(mul(friction, mul(direction, sub(1, held))));

/** On a stop, the stop takes all the load that it can, and friction only what pulls away from it. */
function efforts(own: HeldRestraint): [Expr, Expr][] {
  const { frictionEffort, limitEffort, contact, effort } = own;
  const isPressed = isZero(frictionEffort) ? TRUE : or(isPinned(own), lt(mul(contact, effort), 0));
  const ofStop = own.limits ? select(isPressed, effort, 0) : ZERO;
  return paired([frictionEffort, limitEffort], [add(slipping(own), sub(effort, ofStop)), ofStop]).filter(
    ([name]) => !isConstant(name),
  );
}

export function restrained(problem: MechanicalProblem): Restrained {
  const multipliers = problem.restraints.map(({ name }) => symbol(`the effort that holds ${name}`));
  const restraints = problem.restraints.map((own, k): HeldRestraint => {
    const [held, direction, contact] = ["held", "direction", "contact"].map(symbol);
    return { ...own, held, direction, contact, effort: neg(multipliers[k]) };
  });
  const gradients: Sparse = restraints.map(({ gradient }) => gradient);
  const friction = times(transposed(gradients, problem.force.length), restraints.map(slipping));
  const modes = restraints.flatMap(({ held, direction, contact }) => [held, direction, contact]);
  return {
    restraints,
    withEfforts: substitution(restraints.flatMap(efforts)),
    problem: {
      ...problem,
      force: plus(problem.force, friction),
      firstOptionalRow: problem.jacobian.length,
      jacobian: [...problem.jacobian, ...mapEntries(gradients, (entry, k) => mul(restraints[k].held, entry))],
      bias: [...problem.bias, ...zeros(restraints.length)],
      curvature: [...problem.curvature, ...restraints.map(({ held, curvature }) => mul(held, curvature))],
      augmentation: [...problem.augmentation, ...zeros(restraints.length)],
      multipliers: [...problem.multipliers, ...multipliers],
      nominal: [...problem.nominal, ...modes.map((mode) => [mode, 0] as const)],
    },
  };
}
