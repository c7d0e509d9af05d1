// The orchestrator: runs a plan on a device, and hands the results on in order.

import { FORMAT } from "../results/columns.js";
import { decodeRows } from "../results/decoding.js";
import type { ResultBatch } from "../results/description.js";
import { encodeRows } from "../results/encoding.js";
import { KeptBatches } from "../results/kept-batches.js";
import { TableMaker } from "../results/tables.js";
import { isExtendable } from "../sampling/design.js";
import { sampleMembers } from "../sampling/designs/members.js";
import type { Plan } from "../study/plan.js";
import { audit } from "./audit/audit.js";
import type { Checkpoint, RunStore } from "./checkpoints.js";
import { Checkpoints } from "./checkpoints.js";
import type { AnalysedRun } from "./conclusion.js";
import { conclude } from "./conclusion.js";
import { failuresIn } from "./counts.js";
import type { DeviceChoice } from "./device.js";
import { diagnose } from "./diagnosis/diagnose.js";
import type { Findings } from "./diagnosis/failure.js";
import { EngineCache } from "./engine-cache.js";
import { loadEnsemble } from "./ensemble.js";
import type { Nominal } from "./nominal.js";
import { solveNominal } from "./nominal.js";
import type { Poses } from "./poses.js";
import { firstUnassembled, solvePoses } from "./poses.js";
import { joinRunStates, mixedDeviceWarnings, type RunState } from "./run-state.js";
import { type Shard, sliceOf } from "./shard.js";
import { warningsInF32 } from "./single-precision.js";
import { StatusCounts } from "./status-counts.js";
import { refusalOfShards, StoppingRule, withSize } from "./stopping.js";
import type { StoredSummary, StudySummary } from "./study-summary.js";
import { summaryTrees } from "./study-summary.js";
import { subjectOf } from "./subject.js";
import type { BatchOptions } from "./threads/in-order.js";
import { solveInOrder } from "./threads/in-order.js";

export interface Progress {
  /** Members finished, the failed ones among them, and all members. */
  readonly done: number;
  readonly failed: number;
  readonly total: number;
}

/** Members that an earlier attempt, or shards, have solved. */
export interface Earlier extends Checkpoint {
  /** In order: their summaries where there are any, and else their rows. */
  readonly parts: AsyncIterable<ResultBatch | StoredSummary> | Iterable<StoredSummary>;
  /** The rows of a finished run that this one extends. They are written again, since their metadata has the old size. */
  readonly copied?: AsyncIterable<ResultBatch>;
}

export interface Execution extends BatchOptions {
  readonly version: string;
  readonly fingerprint?: string;
  /** In place of the name of the plan's file. */
  readonly name?: string;
  readonly illustrate?: boolean;
  readonly shard?: Shard;
  readonly earlier?: Earlier;
  onProgress?(progress: Progress): void;
  readonly store?: RunStore;
  /** Gets each new batch. The run waits for it, so a slow consumer does not fill the memory. */
  onBatch?(batch: ResultBatch): unknown;
}

export async function execute(plan: Plan, choice: DeviceChoice, execution: Execution): Promise<AnalysedRun> {
  const { simulation, design, study } = plan;
  const { stopwatch, onProgress, signal, shard, earlier, version, fingerprint, store } = execution;
  signal?.throwIfAborted();
  const { until } = design.spec;
  const name = study.name ?? execution.name ?? plan.name;
  if (until && shard) throw refusalOfShards(plan);
  const slice = sliceOf(design.size, shard);
  const { first } = slice;
  /** A run that has enough members ends sooner. */
  let { end } = slice;
  const start = earlier?.next ?? first;
  const engineCache = new EngineCache(plan, choice);
  const statusCounts = new StatusCounts(simulation, engineCache.labels);
  const inF32 = choice.precision.name === "f32" ? warningsInF32(plan) : [];
  const notices = (): string[] => [
    ...plan.warnings,
    ...choice.warnings,
    ...(engineCache.device.precision === "f32" ? inF32 : []),
  ];
  const runState = (): RunState =>
    joinRunStates(earlier?.ledger, {
      counts: statusCounts.counts,
      devices: start < end ? [engineCache.device] : [],
      notices: [...(start < slice.end ? notices() : []), ...engineCache.warnings, ...choice.cpuCode.warnings],
      timings: stopwatch.timings,
    });

  const subject = subjectOf(plan, engineCache.labels);
  const tables = new TableMaker(plan, subject, engineCache.labels);
  const tree = summaryTrees(subject)();
  const summary = { chunkSize: tree.chunkSize, pieces: tree.pieces };
  const stopping = until && new StoppingRule(subject, until);
  const stopsAt = (members: number): boolean => stopping?.stopsAt(members, () => tree.whole()) ?? false;
  const kept = new KeptBatches(study.keep, earlier?.keptFailures);
  const checkpoints = new Checkpoints(store, study.keep === undefined ? undefined : summary);
  const reach = (next: number): Promise<void> =>
    checkpoints.reach({ next, ledger: runState(), ...(kept.failed > 0 && { keptFailures: kept.failed }) });
  const announce = (next: number): void =>
    onProgress?.({ done: next - first, failed: failuresIn(runState().counts), total: end - first });

  async function solveRest(): Promise<void> {
    // The threads start while the kernel is compiled.
    await engineCache.open();
    stopwatch.lap("device");
    const ensemble = await loadEnsemble(plan, engineCache);
    stopwatch.lap("compile");
    announce(start);

    const job = { subject, counting: statusCounts.counting, first, checksummed: store !== undefined };
    const work = {
      job,
      slice: { first: start, end },
      chunkSize: tree.chunkSize,
      room: () => kept.room,
      keepsRows: execution.onBatch !== undefined,
      stopping,
    };
    try {
      for await (const task of solveInOrder(plan, ensemble, engineCache, work, execution)) {
        const batches = task.rows
          .map((rows) => kept.trimmed(tables.batch(rows)))
          .filter(({ members }, k) => members.numRows > 0 || (task.first === first && k === 0));
        for (const batch of batches) await store?.append(batch, task.checksums);
        stopwatch.lap("write");
        statusCounts.add(task.counts);
        tree.addPieces(task.pieces);
        stopwatch.lap("analyse");
        await reach(task.end);
        for (const batch of batches) await execution.onBatch?.(batch);
        stopwatch.lap("write");
        if (stopsAt(task.end)) end = task.end;
        announce(task.end);
        if (task.end === end) break;
      }
    } catch (error) {
      if (signal?.aborted && error === signal.reason) await checkpoints.flush();
      throw error;
    }
  }

  let whole: StudySummary | undefined;
  let audited: Awaited<ReturnType<typeof audit>> | undefined;
  let findings: Findings | undefined;
  let nominal: Nominal | undefined;
  let poses: Poses | undefined;
  try {
    for await (const part of earlier?.parts ?? []) {
      signal?.throwIfAborted();
      stopwatch.lap("read");
      if ("pieces" in part) tree.addPieces(part.pieces);
      else tree.addRows(decodeRows(part, engineCache.labels));
      stopwatch.lap("analyse");
    }
    if (earlier?.copied) {
      for await (const batch of earlier.copied) {
        signal?.throwIfAborted();
        await store?.append(kept.trimmed(tables.batch(encodeRows(decodeRows(batch, engineCache.labels)))));
      }
      await reach(start);
      stopwatch.lap("write");
    }
    if (start > first && stopsAt(start)) end = start;
    if (start < end) await solveRest();
    // Analyses need the whole study, so a shard leaves them to the merge.
    whole = shard ? undefined : tree.whole();
    stopwatch.lap("analyse");
    findings = await diagnose(plan, runState().counts, engineCache, signal);
    stopwatch.lap("diagnose");
    audited = whole?.selection && (await audit(plan, subject, whole.selection, engineCache, signal));
    stopwatch.lap("audit");
    if (whole && execution.illustrate !== false) {
      // The results are whole by now, and a picture that fails must not cost them.
      const optional = <T>(work: Promise<T>): Promise<T | undefined> =>
        work.catch((error: unknown) => {
          signal?.throwIfAborted();
          engineCache.notices.add(
            `The report lacks its picture or its nominal member (${(error as Error).message.split("\n")[0]}).`,
          );
          return undefined;
        });
      const { pool } = await engineCache.cpuBackend();
      nominal = await optional(solveNominal(plan, engineCache, signal));
      poses = pool && (await optional(solvePoses(plan, pool, firstUnassembled(runState().counts), signal)));
      stopwatch.lap("draw");
    }
  } finally {
    await engineCache.close();
  }
  stopwatch.lap("device");

  const ledger = runState();
  const total = new StatusCounts(simulation, engineCache.labels, ledger.counts);
  const { statuses, solvers } = total;
  const warnings = total.warnings(findings);
  const run = {
    format: FORMAT,
    version,
    ...(name !== undefined && { name }),
    study,
    ...(fingerprint && { fingerprint }),
    ...(shard && { shard: { ...shard, ledger } }),
    device: ledger.devices[0] ?? engineCache.device,
    members: end - first,
    statuses,
    solvers,
    ...(!shard && isExtendable(design.spec) && { counts: ledger.counts }),
    ...(nominal && { nominal }),
    ...(poses && { drawing: poses.drawing }),
    timings: ledger.timings,
    audit: audited?.audit ?? null,
    warnings: [
      ...ledger.notices,
      ...mixedDeviceWarnings(ledger),
      ...warnings,
      ...(audited?.warnings ?? []),
      ...((whole && stopping?.warnings(whole)) ?? []),
    ],
  };
  if (!whole) {
    const lacksRows = study.keep !== undefined && design.spec.type === "table";
    const parameters = lacksRows ? sampleMembers(design, first, end - first) : undefined;
    return { run: { ...run, statistics: [] }, tables: {}, summary: { ...summary, parameters } };
  }
  const analysed = conclude(
    until ? withSize(subject, end) : subject,
    whole,
    run,
    tables.metadata,
    poses?.points,
  );
  stopwatch.lap("analyse");
  return {
    ...analysed,
    run: { ...analysed.run, timings: runState().timings },
    ...(study.keep !== undefined && { summary }),
  };
}
