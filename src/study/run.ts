// The orchestrator: runs a plan on a device, and hands the results on in order.

import { Moments } from "../analysis/moments.js";
import type { Device } from "../backends/backend.js";
import type { Status } from "../dynamics/status.js";
import { FORMAT } from "../results/columns.js";
import { type ResultBatch, TableMaker } from "../results/tables.js";
import { type Pacing, solveInOrder } from "./batches.js";
import type { DeviceChoice } from "./device.js";
import { loadEngine } from "./engine.js";
import type { Plan } from "./plan.js";
import type { ResolvedStudy } from "./schema.js";
import { warningsInF32 } from "./single-precision.js";
import { Tally } from "./tally.js";

export interface Progress {
  /** Members finished, the failed ones among them, and all members. */
  readonly done: number;
  readonly failed: number;
  readonly total: number;
}

export interface OutputStatistics {
  readonly output: string;
  /** Members that have a value. */
  readonly count: number;
  readonly mean: number | null;
  readonly sd: number | null;
  readonly min: number | null;
  readonly max: number | null;
}

/** The content of run.json. */
export interface Run {
  readonly format: number;
  readonly version: string;
  readonly study: ResolvedStudy;
  readonly device: Device & { readonly precision: string; readonly reason: string };
  readonly members: number;
  readonly statuses: Partial<Record<Status, number>>;
  readonly statistics: readonly OutputStatistics[];
  /** Seconds, by phase. */
  readonly timings: Readonly<Record<string, number>>;
  readonly audit: null;
  readonly warnings: readonly string[];
}

export interface Execution extends Pacing {
  readonly version: string;
  onProgress?(progress: Progress): void;
  /** The run waits for it, so a slow consumer does not fill the memory. */
  onBatch(batch: ResultBatch): void | Promise<void>;
}

export async function execute(plan: Plan, choice: DeviceChoice, execution: Execution): Promise<Run> {
  const { simulation, design, study } = plan;
  const { stopwatch, onProgress } = execution;
  execution.signal?.throwIfAborted();
  const tally = new Tally(simulation);
  const moments = simulation.outputs.map(() => new Moments());
  const backend = await choice.open();
  try {
    stopwatch.lap("device");
    const engine = await loadEngine(simulation, backend);
    const tables = new TableMaker(plan, engine.label);
    stopwatch.lap("compile");
    onProgress?.({ done: 0, failed: 0, total: design.size });
    for await (const [members, outcome] of solveInOrder(plan, engine, execution)) {
      tally.add(members, outcome);
      for (const [k, values] of outcome.outputs.entries()) moments[k].add(values);
      stopwatch.lap("analyse");
      await execution.onBatch(tables.batch(members, outcome));
      stopwatch.lap("write");
      onProgress?.({
        done: members.indices[members.count - 1] + 1,
        failed: tally.failed,
        total: design.size,
      });
    }
  } finally {
    await backend.close();
  }

  const orNull = (value: number): number | null => (Number.isFinite(value) ? value : null);
  return {
    format: FORMAT,
    version: execution.version,
    study,
    device: { ...choice.device, precision: choice.precision.name, reason: choice.reason },
    members: design.size,
    statuses: tally.statuses,
    statistics: moments.map(({ count, mean, sd, min, max }, k) => ({
      output: simulation.outputs[k].name,
      count,
      mean: orNull(mean),
      sd: orNull(sd),
      min: orNull(min),
      max: orNull(max),
    })),
    timings: stopwatch.timings,
    audit: null,
    warnings: [
      ...plan.warnings,
      ...(choice.precision.name === "f32" ? warningsInF32(plan) : []),
      ...tally.warnings,
    ],
  };
}
