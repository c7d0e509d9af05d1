// The state that a member of a mechanism starts from.

import { pivotTolerance } from "../../kernel/precision.js";
import { faultUnless, firstFault } from "../../kernel/status.js";
import { and, gt, neg, select, ZERO } from "../../symbolic/expr.js";
import type { Substitution } from "../../symbolic/graph.js";
import { mapEntries } from "../../symbolic/linalg/sparse.js";
import type { Vector } from "../../symbolic/vector.js";
import { plus, zeros } from "../../symbolic/vector.js";
import type { Assembled, KernelTarget, StageTime } from "../dynamics.js";
import type { Manifold } from "../manifold.js";
import { assemble, factorHolding } from "./assembly.js";
import type { MechanicalEquations } from "./equations.js";
import type { RedundancyCheck } from "./redundancy-check.js";

export interface Assembler extends MechanicalEquations {
  readonly manifold: Manifold;
  readonly redundancy: RedundancyCheck;
}

export function assembleStart(
  { kernel, precision }: KernelTarget,
  mechanics: Assembler,
  stageTime: StageTime,
): Assembled {
  const { problem, manifold, metric, velocityResiduals } = mechanics;
  const { start, mass, held, jacobian, layout } = problem;
  const { q: guess, v: given } = layout.split(start);
  const at = (q: Vector): Substitution => mechanics.at(layout.with(start, { q }), stageTime);
  const found = assemble(kernel, { manifold, guess, mass: mapEntries(mass, at(guess)), held, at });
  const there = at(found.state);
  let v = given;
  if (held.size > 0) {
    // Held coordinates keep their velocities too, as far as the constraints allow.
    const factors = factorHolding(
      mapEntries(metric, there),
      mapEntries(jacobian, there),
      held,
      pivotTolerance(precision),
    );
    v = plus(v, factors.solve(zeros(v.length), velocityResiduals.map(there).map(neg)).x);
  }
  const holding = mechanics.redundancy.positions.map(there);
  const unmetRow = holding.reduceRight((later, holds, i) => select(holds, later, jacobian.length + i), ZERO);
  return {
    state: layout.with(start, { q: found.state, v }),
    shift: found.shift,
    unmetRow: select(gt(found.fault, 0), found.unmetRow, unmetRow),
    fault: firstFault(found.fault, faultUnless(and(...holding), "not_assembled")),
  };
}
