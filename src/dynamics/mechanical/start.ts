// The state that a member of a mechanism starts from.

import type { Precision } from "../../kernel/precision.js";
import { pivotTolerance } from "../../kernel/precision.js";
import { faultUnless, firstFault } from "../../kernel/status.js";
import type { MechanicalProblem, StartRow } from "../../problem/mechanical.js";
import { assemblyRowNames, settledAs } from "../../problem/mechanical.js";
import { add, and, ge, gt, isZero, le, lt, max, mul, neg, select, sub, ZERO } from "../../symbolic/expr.js";
import type { Substitution } from "../../symbolic/graph.js";
import type { Sparse } from "../../symbolic/linalg/sparse.js";
import { mapEntries } from "../../symbolic/linalg/sparse.js";
import type { Vector } from "../../symbolic/vector.js";
import { plus, zeros } from "../../symbolic/vector.js";
import type { Assembled, KernelTarget, StageTime } from "../dynamics.js";
import { Manifold } from "../manifold.js";
import { assemble, factorHolding } from "./assembly.js";
import type { MechanicalEquations } from "./equations.js";
import { findEquilibrium } from "./equilibrium/equilibrium.js";
import type { RedundancyCheck } from "./redundancy-check.js";

export interface Assembler extends MechanicalEquations {
  readonly redundancy: RedundancyCheck;
}

/** `assemblerOf` gives the mechanics of the problem that this one is assembled as, if there is one. */
export function assembleStart(
  target: KernelTarget,
  mechanics: Assembler,
  stageTime: StageTime,
  assemblerOf: (problem: MechanicalProblem) => Assembler,
): Assembled {
  const { assembledAs, startsInEquilibrium } = mechanics.problem;
  const settled = (assembled: Assembled, by: Assembler): Assembled =>
    startsInEquilibrium && by.problem === settledAs(mechanics.problem)
      ? findEquilibrium(target, by, assembled, stageTime)
      : assembled;
  const finished = (assembled: Assembled): Assembled =>
    settled(withinLimits(assembled, mechanics, stageTime, target), mechanics);
  if (!assembledAs) return finished(assembleOwn(target, mechanics, stageTime));
  const other = assemblerOf(assembledAs.problem);
  const assembled = settled(assembleOwn(target, other, stageTime), other);
  const state = withAllowedVelocities(other, assembled.state, stageTime, target.precision);
  const own = target.kernel.pinned(assembledAs.state.map(other.at(state, stageTime)));
  return finished({ ...assembled, state: own });
}

/** The pose may be singular. That is for the problem that is solved to judge. */
export function withAllowedVelocities(
  mechanics: MechanicalEquations,
  state: Vector,
  stageTime: StageTime,
  precision: Precision,
): Vector {
  const { problem, metric, velocityResiduals } = mechanics;
  const at = mechanics.at(state, stageTime);
  const factors = factorHolding(
    mapEntries(metric, at),
    mapEntries(problem.jacobian, at),
    new Set(),
    pivotTolerance(precision),
  );
  const { v } = problem.layout.split(state);
  return problem.layout.with(state, {
    v: plus(v, factors.solve(zeros(v.length), velocityResiduals.map(at).map(neg)).x),
  });
}

/** Fails a member that assembly has left beyond a stop, or whose stops or friction make no sense. */
function withinLimits(
  assembled: Assembled,
  mechanics: Assembler,
  stageTime: StageTime,
  { precision }: KernelTarget,
): Assembled {
  const { problem } = mechanics;
  const at = mechanics.at(assembled.state, stageTime);
  const valid = problem.restraints.map(({ position, limits, friction }) => {
    if (!limits) return at(ge(friction, 0));
    const { low, high, restitution, scale } = limits;
    const within = le(max(sub(low, position), sub(position, high)), mul(Math.sqrt(precision.epsilon), scale));
    return at(and(ge(friction, 0), within, ge(restitution, 0), le(restitution, 1)));
  });
  const first = assemblyRowNames(problem).length - valid.length;
  const unmetRow = valid.reduceRight(
    (later, holds, k) => select(holds, later, first + k),
    assembled.unmetRow,
  );
  return {
    ...assembled,
    unmetRow: select(gt(assembled.fault, 0), assembled.unmetRow, unmetRow),
    fault: firstFault(assembled.fault, faultUnless(and(...valid), "not_assembled")),
  };
}

function assembleOwn(
  { kernel, precision }: KernelTarget,
  mechanics: Assembler,
  stageTime: StageTime,
): Assembled {
  const { problem, metric, velocityResiduals } = mechanics;
  const { start, mass, held, holonomic, jacobian, redundant, layout, space, startRows } = problem;
  const [residualsOf, gradientsOf] = [
    (rows: readonly StartRow[]): Vector => rows.map(({ residual }) => residual),
    (rows: readonly StartRow[]): Sparse => rows.map(({ gradient }) => gradient),
  ];
  const manifold = new Manifold(
    space,
    [...holonomic, ...residualsOf(startRows.positions)],
    [...jacobian.slice(0, holonomic.length), ...gradientsOf(startRows.positions)],
    metric,
    precision,
  );
  const { q: guess, v: given } = layout.split(start);
  const at = (q: Vector): Substitution => mechanics.at(layout.with(start, { q }), stageTime);
  const found = assemble(kernel, { manifold, guess, mass: mapEntries(mass, at(guess)), held, at });
  const there = at(found.state);
  const residuals = [...velocityResiduals, ...residualsOf(startRows.velocities)].map(there);
  let v = given;
  if ((held.size > 0 || startRows.velocities.length > 0) && !residuals.every(isZero)) {
    // Held coordinates keep their velocities too, as far as the constraints allow.
    const rows = mapEntries([...jacobian, ...gradientsOf(startRows.velocities)], there);
    const factors = factorHolding(mapEntries(metric, there), rows, held, pivotTolerance(precision));
    v = plus(v, factors.solve(zeros(v.length), residuals.map(neg)).x);
  }

  // Rows are numbered as in `assemblyRowNames`.
  const named = problem.rowNames.length;
  const holding = mechanics.redundancy.positions.map(there);
  const unmetRedundant = holding.reduceRight((later, holds, i) => select(holds, later, named + i), ZERO);
  const skipped = select(
    lt(found.unmetRow, holonomic.length),
    0,
    named + redundant.length - holonomic.length,
  );
  return {
    state: layout.with(start, { q: found.state, v }),
    shift: found.shift,
    unmetRow: select(gt(found.fault, 0), add(found.unmetRow, skipped), unmetRedundant),
    fault: firstFault(found.fault, faultUnless(and(...holding), "not_assembled")),
  };
}
