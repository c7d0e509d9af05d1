// The start of a member under `start: equilibrium`.

import { faultUnless, firstFault } from "../../../kernel/status.js";
import { and, gt, le, select } from "../../../symbolic/expr.js";
import { choose, zeros } from "../../../symbolic/vector.js";
import type { Assembled, KernelTarget, StageTime } from "../../dynamics.js";
import type { MechanicalEquations } from "../equations.js";
import type { RedundancyCheck } from "../redundancy-check.js";
import { INNER_PASSES, type Position } from "./damped-step.js";
import { INVERSE_ITERATIONS } from "./escape.js";
import { Search } from "./search.js";
import { Statics } from "./statics.js";

const MOST_ITERATIONS = 3000;
/** The passes of all loops that a shader may spend here. A member that needs more is left to the CPU. */
const PASSES_IN_A_SHADER = 40_000;

/** If there is none, `unmetRow` is the direction that was moving most. */
export function findEquilibrium(
  target: KernelTarget,
  mechanics: MechanicalEquations & { readonly redundancy: RedundancyCheck },
  assembled: Assembled,
  stageTime: StageTime,
): Assembled {
  const { kernel, precision } = target;
  const { space, layout, jacobian, holonomic } = mechanics.problem;
  const statics = new Statics(mechanics, assembled.state, stageTime);
  const q = kernel.pinned(layout.split(assembled.state).q);
  const first: Position = {
    q,
    multipliers: zeros(statics.rows.length),
    sides: zeros(statics.stops.length),
    slip: zeros(jacobian.length - holonomic.length),
    lag: zeros(space.dimension),
    peaks: space.magnitude(q),
  };
  const search = new Search(target, statics, first);
  const passes = statics.jacobian.passes + INNER_PASSES + INVERSE_ITERATIONS + 1;
  const limit = precision.name === "f64" ? MOST_ITERATIONS : Math.ceil(PASSES_IN_A_SHADER / passes);
  const early = firstFault(assembled.fault, faultUnless(statics.at(first)(statics.domain), "diverged"));
  kernel.when(le(early, 0), () => kernel.loop(limit, () => search.iterate()));

  const found = gt(search.settled.value, 0);
  const state = statics.stateAt(choose(found, search.position.value.q, q));
  const regular = mechanics.at(state, stageTime)(and(...mechanics.redundancy.positions));
  return {
    state,
    shift: assembled.shift,
    unmetRow: select(gt(early, 0), assembled.unmetRow, search.fastest.value),
    fault: firstFault(early, faultUnless(found, "no_equilibrium"), faultUnless(regular, "singular")),
  };
}
