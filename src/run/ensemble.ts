// The ways in which a batch of members is solved.

import type { Solved } from "../results/solved.js";
import { gather, pickMembers } from "../simulation/host/gather.js";
import type { Members } from "../simulation/host/member-inputs.js";
import { evaluateFor } from "../simulation/host/member-inputs.js";
import { exactOutcome } from "../simulation/host/outcome.js";
import type { Convergence } from "../study/convergence.js";
import type { Plan } from "../study/plan.js";
import type { Expr } from "../symbolic/expr.js";
import { formulaOf } from "../symbolic/formula.js";
import type { EngineCache } from "./engine-cache.js";
import type { EngineWithFallback } from "./fallback.js";
import { engineWithFallback } from "./fallback.js";

export interface Ensemble
  extends Pick<EngineWithFallback, "concurrency" | "batchSize" | "offloading" | "fallback"> {
  solve(members: Members, signal: AbortSignal): Promise<Solved>;
}

export async function loadEnsemble(plan: Plan, engineCache: EngineCache): Promise<Ensemble> {
  if (plan.convergence) return loadLevels(plan, plan.convergence, engineCache);
  const engine = await engineWithFallback(plan.simulation, engineCache);
  return {
    ...engine,
    solve: async (members, signal) => ({ members, outcome: await engine.solve(members, signal) }),
  };
}

/** Each method is compiled once, since steps and tolerances reach the kernel as numbers. */
async function loadLevels(
  { simulation }: Plan,
  { levels, reference, exact }: Convergence,
  engineCache: EngineCache,
): Promise<Ensemble> {
  const engines = await Promise.all(levels.map((level) => engineCache.engine({ ...simulation, ...level })));
  const tight = exact.includes(undefined)
    ? await engineWithFallback({ ...simulation, ...reference, recording: undefined }, engineCache, "cpu")
    : undefined;
  const all = [...engines, ...(tight ? [tight] : [])];

  return {
    concurrency: 2,
    offloading: () => undefined,
    batchSize: (first, members, wanted) =>
      Math.min(...all.map((engine) => engine.batchSize(first, members, wanted, levels.length))),
    async solve(members, signal) {
      const valuesOf = (expression: Expr): Float64Array =>
        evaluateFor(formulaOf(expression, simulation.varied), members);
      const [known, ...outcomes] = await Promise.all([
        tight?.solve(members, signal) ??
          exactOutcome(valuesOf(simulation.schedule.end), engineCache.labels.indexOf("exact")),
        ...levels.map(({ settings }, level) => engines[level].solve(members, signal, settings)),
      ]);
      const outputs = exact.map((value, k) =>
        value ? valuesOf(value).map((x) => (Number.isFinite(x) ? x : Number.NaN)) : known.outputs[k],
      );
      const parts = Float64Array.from({ length: members.count * levels.length }, (_, i) => i % levels.length);
      const rows = parts.map((_, i) => Math.floor(i / levels.length));
      return {
        members: pickMembers(members, rows),
        outcome: gather(outcomes, { parts, rows }),
        levels: parts,
        reference: { members, outcome: { ...known, outputs } },
      };
    },
  };
}
