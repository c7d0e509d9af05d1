// Solves audited members again, on the CPU in f64.

import { isSuccess } from "../../kernel/status.js";
import { gather } from "../../simulation/host/gather.js";
import type { Members } from "../../simulation/host/member-inputs.js";
import type { Outcome } from "../../simulation/host/outcome.js";
import type { Settings, Simulation } from "../../simulation/simulation.js";
import type { Engine } from "../engine.js";
import type { EngineCache } from "../engine-cache.js";
import { engineWithFallback, solveAll, withImplicitMethod } from "../fallback.js";
import type { Audited } from "./selection.js";

/** How a rerun differs from the study, beside its settings. The name keeps its kernel apart. */
export type Variant = Partial<Simulation> & { readonly variant: string };

/** A step of a linear model takes SVDs, in code that is slower than a kernel's. */
const hostOperations = (states: number): number => 50_000 + 300 * states ** 3;

export class Reruns {
  constructor(
    private readonly simulation: Simulation,
    private readonly engineCache: EngineCache,
    private readonly signal: AbortSignal | undefined,
  ) {}

  /** The operations in one step of a member, at most. */
  async operations(member: Audited, settings: Settings): Promise<number> {
    const { hostIntegrator, problem } = this.simulation;
    if (hostIntegrator) return hostOperations(problem.state.length);
    return (await this.engine(this.wasStiff(member), settings)).operations;
  }

  async solve(rows: readonly Audited[], settings: Settings, variant?: Variant): Promise<Outcome> {
    const groups = [...new Set(rows.map((row) => this.wasStiff(row)))];
    const parts = rows.map((row) => groups.indexOf(this.wasStiff(row)));
    const outcomes = await Promise.all(
      groups.map(async (stiff, k) => {
        const members = this.membersOf(rows.filter((_, i) => parts[i] === k));
        return solveAll(await this.engine(stiff, settings, variant), members, this.signal, settings);
      }),
    );
    const counts = groups.map(() => 0);
    return gather(outcomes, { parts, rows: parts.map((k) => counts[k]++) });
  }

  /** With `second` for the members that fail with `first`. */
  async solveEither(
    rows: readonly Audited[],
    [first, second]: readonly [Settings, Settings],
    variant?: Variant,
  ): Promise<Outcome> {
    const outcome = await this.solve(rows, first, variant);
    const failed = rows.filter((_, i) => !isSuccess(outcome.status[i]));
    if (failed.length === 0) return outcome;
    const again = await this.solve(failed, second, variant);
    const places = rows.map((row) => failed.indexOf(row));
    return gather([outcome, again], {
      parts: places.map((place) => Number(place >= 0)),
      rows: places.map((place, i) => (place >= 0 ? place : i)),
    });
  }

  private wasStiff({ solver }: Audited): boolean {
    return !solver.startsWith(`${this.simulation.method.name}/`);
  }

  private engine(stiff: boolean, settings: Settings, variant?: Variant): Promise<Engine> {
    const changed = { ...this.simulation, ...variant, settings };
    return engineWithFallback(stiff ? withImplicitMethod(changed) : changed, this.engineCache, "cpu");
  }

  private membersOf(rows: readonly Audited[]): Members {
    return {
      count: rows.length,
      indices: Float64Array.from(rows, ({ member }) => member),
      parameters: this.simulation.varied.map((_, i) =>
        Float64Array.from(rows, ({ parameters }) => parameters[i]),
      ),
    };
  }
}
