// The member with each parameter at its median, which the report marks.
import { finiteOrNull } from "../analysis/wording.js";
import type { Plan } from "../study/plan.js";
import type { EngineCache } from "./engine-cache.js";
import { engineWithFallback } from "./fallback.js";

export interface Nominal {
  readonly parameters: Readonly<Record<string, number>>;
  /** Empty where solving it would add much to the study's time. */
  readonly outputs: Readonly<Record<string, number | null>>;
}

const FEWEST_MEMBERS = 8;

export async function solveNominal(
  { simulation, design, convergence }: Plan,
  engineCache: EngineCache,
  signal?: AbortSignal,
): Promise<Nominal> {
  const parameters = Object.fromEntries(design.names.map((name, k) => [name, design.nominal[k]]));
  if (convergence || design.size < FEWEST_MEMBERS || simulation.outputs.length === 0)
    return { parameters, outputs: {} };
  const engine = await engineWithFallback(simulation, engineCache, "cpu");
  // An index beyond the study's keeps it from being recorded.
  const member = {
    count: 1,
    indices: Float64Array.of(design.size),
    parameters: design.nominal.map((value) => Float64Array.of(value)),
  };
  const { outputs } = await engine.solve(member, signal);
  return {
    parameters,
    outputs: Object.fromEntries(simulation.outputs.map(({ name }, k) => [name, finiteOrNull(outputs[k][0])])),
  };
}
