// Gives members that fail a second way to succeed: f64 for a failure on the GPU, and an implicit
// method for stiffness. A member's route depends on that member alone.

import { codeOf, isSuccess, STATUSES, STIFF } from "../kernel/status.js";
import { RADAU5 } from "../methods/implicit/radau5.js";
import { OverBudget } from "../model/budget.js";
import { constantColumn } from "../simulation/host/constant-column.js";
import { gather, pickMembers, replaceRows } from "../simulation/host/gather.js";
import type { Members } from "../simulation/host/member-inputs.js";
import type { Outcome } from "../simulation/host/outcome.js";
import type { Settings, Simulation } from "../simulation/simulation.js";
import { fitsImplicitMethod } from "../study/size.js";
import type { Engine } from "./engine.js";
import type { EngineCache } from "./engine-cache.js";

/** Solves some of a batch's members again, and puts their rows in place of the old. */
async function redo(
  members: Members,
  outcome: Outcome,
  wanted: (row: number) => boolean,
  solve: (members: Members) => Promise<Outcome>,
): Promise<Outcome> {
  const chosen: number[] = [];
  for (let i = 0; i < members.count; i++) if (wanted(i)) chosen.push(i);
  if (chosen.length === 0) return outcome;
  return replaceRows(outcome, chosen, await solve(pickMembers(members, chosen)));
}

/** Any number of members, in batches that suit the engine. */
export async function solveAll(
  engine: Engine,
  members: Members,
  signal?: AbortSignal,
  settings?: Settings,
): Promise<Outcome> {
  const size = Math.max(1, engine.batchSize(members.indices[0], members.indices[0] + members.count));
  if (size >= members.count) return engine.solve(members, signal, settings);
  const all = Array.from({ length: members.count }, (_, i) => i);
  const firsts = all.filter((i) => i % size === 0);
  const outcomes = await Promise.all(
    firsts.map((first) =>
      engine.solve(pickMembers(members, all.slice(first, first + size)), signal, settings),
    ),
  );
  return gather(outcomes, { parts: all.map((i) => Math.floor(i / size)), rows: all.map((i) => i % size) });
}

/** The simulation that stiff members are handed on to. */
export const withImplicitMethod = (simulation: Simulation): Simulation => ({
  ...simulation,
  method: RADAU5,
  options: { fallback: "none" },
});

/** Its engine; undefined if the model is too large for the method. */
export async function implicitEngine(
  simulation: Simulation,
  load: (simulation: Simulation) => Promise<Engine>,
): Promise<Engine | undefined> {
  if (!fitsImplicitMethod(simulation)) return undefined;
  return load(withImplicitMethod(simulation)).catch((error: unknown) => {
    if (error instanceof OverBudget) return undefined;
    throw error;
  });
}

const tooLargeForImplicit = ({ method }: Simulation): string =>
  `Some members are stiff, but the model is too large for the fallback's ${RADAU5.name}, so they went on with ${method.name}. If they run out of steps, raise solver.max_steps. To silence this, set solver.fallback to none.`;

/** The statuses that rounding can bring about, where a tolerance is very low. */
const TOO_TIGHT = (["step_too_small", "max_steps", "no_convergence"] as const).map(codeOf);

/** Chattering is the model's own doing, so no other solver would get further. */
const FAILURES = STATUSES.map(codeOf).filter((code) => !isSuccess(code) && code !== codeOf("chattering"));

export interface Fallback {
  /** The statuses of the members that it solves again. */
  readonly statuses: readonly number[];
  /** `tried` is what the first engine gave. */
  mend(members: Members, tried: Outcome, signal?: AbortSignal, settings?: Settings): Promise<Outcome>;
}

export type EngineWithFallback = Engine & { readonly fallback?: Fallback };

/** The engine for a simulation, with its fallbacks. Those are compiled only if a member needs them. */
export async function engineWithFallback(
  simulation: Simulation,
  engineCache: EngineCache,
  kind?: "cpu",
): Promise<EngineWithFallback> {
  const first = await engineCache.engine(simulation, kind);
  if (simulation.options.fallback === "none") return first;
  const double = () => engineCache.engine(simulation, "cpu");
  const failed = ({ status }: Outcome, i: number): boolean => FAILURES.includes(status[i]);

  async function withOtherSolvers(
    members: Members,
    tried: Outcome,
    signal: AbortSignal | undefined,
    settings: Settings,
  ): Promise<Outcome> {
    const attempts = [{ indices: members.indices, outcome: tried }];
    const using =
      (engine: () => Promise<Engine>, chosen = settings) =>
      async (some: Members) => {
        const outcome = await solveAll(await engine(), some, signal, chosen);
        attempts.push({ indices: some.indices, outcome });
        return outcome;
      };
    const retried = first.onGpu ? await redo(members, tried, (i) => failed(tried, i), using(double)) : tried;
    const outcome = await redo(
      members,
      retried,
      (i) => retried.status[i] === STIFF,
      async (stiff) => {
        // If the implicit method does no better, the explicit one gets its whole budget after all.
        const patiently = using(double, { ...settings, patient: true });
        const implicit = await implicitEngine(simulation, (other) => engineCache.engine(other));
        if (!implicit) {
          engineCache.notices.add(tooLargeForImplicit(simulation));
          return patiently(stiff);
        }
        const solved = await using(async () => implicit)(stiff);
        return redo(stiff, solved, (i) => failed(solved, i), patiently);
      },
    );
    return attempts.length > 1 ? { ...outcome, attempts } : outcome;
  }

  const mend: Fallback["mend"] = async (members, tried, signal, settings = simulation.settings) => {
    const strict = await withOtherSolvers(members, tried, signal, settings);
    if (settings.relaxedShare === undefined) return strict;
    // A low `rtol` lowers the absolute tolerances with it. Members that cannot meet those are tried with the ordinary ones.
    const ordinary = { ...settings, scaleShare: settings.relaxedShare };
    const loose = await redo(
      members,
      strict,
      (i) => TOO_TIGHT.includes(strict.status[i]),
      async (some) => ({
        ...(await withOtherSolvers(some, await first.solve(some, signal, ordinary), signal, ordinary)),
        relaxed: constantColumn(1, some.count),
      }),
    );
    if (loose === strict) return strict;
    const parts = Array.from(loose.status, (status) => Number(isSuccess(status)));
    return { ...gather([strict, loose], { parts, rows: parts.map((_, i) => i) }), attempts: strict.attempts };
  };

  const relaxes = simulation.settings.relaxedShare !== undefined;
  return {
    ...first,
    solve: async (members, signal, settings) =>
      mend(members, await first.solve(members, signal, settings), signal, settings),
    fallback: { statuses: [STIFF, ...(first.onGpu ? FAILURES : relaxes ? TOO_TIGHT : [])], mend },
  };
}
