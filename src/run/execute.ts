// The orchestrator: runs a plan on a device, and hands the results on in order.

import { FORMAT } from "../results/columns.js";
import { describe, type ResultBatch } from "../results/description.js";
import { TableMaker } from "../results/tables.js";
import type { Plan } from "../study/plan.js";
import { type AnalysedRun, AnalysisAccumulator } from "./analysis-accumulator.js";
import { Audit } from "./audit/audit.js";
import { type BatchOptions, solveInOrder } from "./batches.js";
import type { DeviceChoice } from "./device.js";
import { diagnose } from "./diagnosis/diagnose.js";
import type { Findings } from "./diagnosis/failure.js";
import { EngineCache } from "./engine-cache.js";
import { loadEnsemble } from "./ensemble.js";
import type { UsedDevice } from "./run-state.js";
import { joinRunStates, mixedDeviceWarnings, type RunState } from "./run-state.js";
import { type Shard, sliceOf } from "./shard.js";
import { warningsInF32 } from "./single-precision.js";
import { failuresIn, StatusCounts } from "./status-counts.js";

export interface Progress {
  /** Members finished, the failed ones among them, and all members. */
  readonly done: number;
  readonly failed: number;
  readonly total: number;
}

/** How far a run has come: all that it needs, beside its batches, to go on. */
export interface Checkpoint {
  /** The first member that has no row yet. */
  readonly next: number;
  /** Journals and shards store the run's state under this key. */
  readonly ledger: RunState;
}

/** Members that an earlier attempt, or shards, have solved. */
export interface Earlier extends Checkpoint {
  readonly batches: AsyncIterable<ResultBatch>;
}

export interface Execution extends BatchOptions {
  readonly version: string;
  readonly fingerprint?: string;
  readonly shard?: Shard;
  readonly earlier?: Earlier;
  onProgress?(progress: Progress): void;
  /** Gets each new batch. The run waits for it, so a slow consumer does not fill the memory. */
  onBatch(batch: ResultBatch, checkpoint: Checkpoint): void | Promise<void>;
}

export async function execute(plan: Plan, choice: DeviceChoice, execution: Execution): Promise<AnalysedRun> {
  const { simulation, design, study } = plan;
  const { stopwatch, onProgress, signal, shard, earlier, version, fingerprint } = execution;
  signal?.throwIfAborted();
  const { first, end } = sliceOf(design.size, shard);
  const start = earlier?.next ?? first;
  const engineCache = new EngineCache(plan, choice);
  const statusCounts = new StatusCounts(simulation, engineCache.labels);
  const device = (): UsedDevice => ({
    ...choice.device,
    precision: choice.precision.name,
    reason: choice.reason,
    ...(choice.device.backend === "cpu" && { code: choice.cpuCode.used }),
  });
  const notices = [...plan.warnings, ...(choice.precision.name === "f32" ? warningsInF32(plan) : [])];
  const runState = (): RunState =>
    joinRunStates(earlier?.ledger, {
      counts: statusCounts.counts,
      devices: start < end ? [device()] : [],
      notices: [...(start < end ? notices : []), ...engineCache.warnings, ...choice.cpuCode.warnings],
      timings: stopwatch.timings,
    });

  let accumulator: AnalysisAccumulator | undefined;
  let audit: Audit | undefined;
  let audited: Awaited<ReturnType<Audit["finish"]>> | undefined;
  let findings: Findings | undefined;
  const analyse = (batch: ResultBatch): void => {
    // Analyses need the whole study, so a shard leaves them to the merge.
    if (shard) return;
    accumulator ??= new AnalysisAccumulator(batch);
    accumulator.add(batch);
    audit ??= new Audit(plan, describe(batch.members.schema, batch.trajectories?.schema));
    audit.add(batch);
    stopwatch.lap("analyse");
  };
  const announce = ({ next, ledger: { counts } }: Checkpoint): void =>
    onProgress?.({ done: next - first, failed: failuresIn(counts), total: end - first });

  try {
    for await (const batch of shard ? [] : (earlier?.batches ?? [])) {
      signal?.throwIfAborted();
      stopwatch.lap("read");
      analyse(batch);
    }
    if (start < end) {
      await engineCache.backend();
      stopwatch.lap("device");
      const ensemble = await loadEnsemble(plan, engineCache);
      const tables = new TableMaker(plan, engineCache.labels);
      stopwatch.lap("compile");
      announce({ next: start, ledger: runState() });
      for await (const solved of solveInOrder(plan, ensemble, execution, { first: start, end })) {
        const { members, outcome } = solved;
        const batch = tables.batch(solved);
        statusCounts.add(members, outcome, solved.levels);
        const checkpoint = { next: members.indices[members.count - 1] + 1, ledger: runState() };
        await execution.onBatch(batch, checkpoint);
        stopwatch.lap("write");
        analyse(batch);
        announce(checkpoint);
      }
    }
    findings = await diagnose(plan, runState().counts, engineCache, signal);
    stopwatch.lap("diagnose");
    audited = await audit?.finish(engineCache, signal);
    stopwatch.lap("audit");
  } finally {
    await engineCache.close();
  }
  stopwatch.lap("device");

  const whole = runState();
  const total = new StatusCounts(simulation, engineCache.labels, whole.counts);
  const { statuses, solvers } = total;
  const warnings = total.warnings(findings);
  const run = {
    format: FORMAT,
    version,
    study,
    ...(fingerprint && { fingerprint }),
    ...(shard && { shard: { ...shard, ledger: whole } }),
    device: whole.devices[0] ?? device(),
    members: end - first,
    statuses,
    solvers,
    timings: whole.timings,
    audit: audited?.audit ?? null,
    warnings: [...whole.notices, ...mixedDeviceWarnings(whole), ...warnings, ...(audited?.warnings ?? [])],
  };
  if (!accumulator) return { run: { ...run, statistics: [] }, tables: {} };
  const analysed = await accumulator.finish(run);
  stopwatch.lap("analyse");
  return { ...analysed, run: { ...analysed.run, timings: runState().timings } };
}
