import type { Backend } from "../backends/backend.js";
import { compile } from "../kernel/compile.js";
import type { Members } from "../simulation/feeds.js";
import { integration } from "../simulation/integration.js";
import { decode, type Outcome } from "../simulation/outcome.js";
import type { Settings, Simulation } from "../simulation/simulation.js";
import { rowsUntil } from "../simulation/snapshots.js";
import { needsCompensation } from "./single-precision.js";

/** A simulation compiled for one back end. */
export interface Engine {
  /** As in the `solver` column. */
  readonly label: string;
  readonly concurrency: number;
  /** The members to put in a batch that begins with member `first`; 0 if even one is too many. */
  batchSize(first: number, members: number, wanted?: number): number;
  solve(members: Members, signal?: AbortSignal, settings?: Settings): Promise<Outcome>;
}

export async function loadEngine(simulation: Simulation, backend: Backend): Promise<Engine> {
  const { precision, device } = backend;
  const { recording, schedule } = simulation;
  const target = { precision, compensated: precision.name === "f32" && needsCompensation(simulation) };
  const built = integration(simulation, target);
  const runner = await backend.load(compile(built.source, precision, backend));
  const rowsFrom = (first: number): number =>
    recording && first < recording.members ? rowsUntil(recording, schedule.latestEnd, schedule.start) : 0;

  return {
    label: `${simulation.method.name}/${device.backend}/${precision.name}`,
    concurrency: runner.concurrency,
    batchSize(first, members, wanted) {
      const rows = rowsFrom(first);
      const size = Math.min(
        wanted ?? runner.preferredBatch(members, rows),
        runner.largestBatch(rows),
        members - first,
      );
      return rows > 0 && recording ? Math.min(size, recording.members - first) : size;
    },
    async solve(members, signal, settings = simulation.settings) {
      const raw = await runner.run(
        built.feeds.batch(members, settings, rowsFrom(members.indices[0])),
        signal,
      );
      return decode(raw, members, { simulation, target, integration: built, settings });
    },
  };
}
