// The orchestrator: runs a plan on a device, and hands the results on in order.

import type { Row } from "../analysis/analysis.js";
import type { Device } from "../backends/backend.js";
import type { Status } from "../dynamics/status.js";
import { FORMAT } from "../results/columns.js";
import { describe, type ResultBatch } from "../results/description.js";
import { TableMaker } from "../results/tables.js";
import { Audit, type AuditResult } from "./audit/audit.js";
import { type Pacing, solveInOrder } from "./batches.js";
import type { DeviceChoice } from "./device.js";
import { Digest, type Digested } from "./digest.js";
import { loadEnsemble } from "./ensemble.js";
import type { Plan } from "./plan.js";
import type { ResolvedStudy } from "./schema.js";
import { warningsInF32 } from "./single-precision.js";
import { Tally } from "./tally.js";
import { Workshop } from "./workshop.js";

export interface Progress {
  /** Members finished, the failed ones among them, and all members. */
  readonly done: number;
  readonly failed: number;
  readonly total: number;
}

/** The content of run.json. */
export interface Run {
  readonly format: number;
  readonly version: string;
  readonly study: ResolvedStudy;
  readonly device: Device & { readonly precision: string; readonly reason: string };
  readonly members: number;
  readonly statuses: Partial<Record<Status, number>>;
  /** Rows of members.arrow by the `solver` that gave them. */
  readonly solvers: Readonly<Record<string, number>>;
  /** The rows of the tables of the same names; of `sensitivity`, those for outputs. */
  readonly statistics: readonly Row[];
  readonly sensitivity?: readonly Row[];
  readonly convergence?: readonly Row[];
  /** Seconds, by phase. */
  readonly timings: Readonly<Record<string, number>>;
  readonly audit: AuditResult | null;
  readonly warnings: readonly string[];
}

export interface Execution extends Pacing {
  readonly version: string;
  onProgress?(progress: Progress): void;
  /** The run waits for it, so a slow consumer does not fill the memory. */
  onBatch(batch: ResultBatch): void | Promise<void>;
}

export async function execute(plan: Plan, choice: DeviceChoice, execution: Execution): Promise<Digested> {
  const { simulation, design, study } = plan;
  const { stopwatch, onProgress } = execution;
  execution.signal?.throwIfAborted();
  const workshop = new Workshop(plan, choice);
  const tally = new Tally(simulation, workshop.labels);
  const tables = new TableMaker(plan, workshop.labels);
  let digest: Digest | undefined;
  let audit: Audit | undefined;
  let audited: Awaited<ReturnType<Audit["finish"]>>;
  try {
    await workshop.backend();
    stopwatch.lap("device");
    const ensemble = await loadEnsemble(plan, workshop);
    stopwatch.lap("compile");
    onProgress?.({ done: 0, failed: 0, total: design.size });
    for await (const solved of solveInOrder(plan, ensemble, execution)) {
      const batch = tables.batch(solved);
      await execution.onBatch(batch);
      stopwatch.lap("write");
      tally.add(solved.members, solved.outcome);
      digest ??= new Digest(batch);
      digest.add(batch);
      audit ??= new Audit(plan, describe(batch.members.schema));
      audit.add(batch);
      stopwatch.lap("analyse");
      onProgress?.({
        done: solved.members.indices[solved.members.count - 1] + 1,
        failed: tally.failed,
        total: design.size,
      });
    }
    audited = await (audit as Audit).finish(workshop, execution.signal);
    stopwatch.lap("audit");
  } finally {
    await workshop.close();
  }
  stopwatch.lap("device");

  const digested = await (digest as Digest).finish({
    format: FORMAT,
    version: execution.version,
    study,
    device: { ...choice.device, precision: choice.precision.name, reason: choice.reason },
    members: design.size,
    statuses: tally.statuses,
    solvers: tally.solvers,
    timings: stopwatch.timings,
    audit: audited.audit,
    warnings: [
      ...plan.warnings,
      ...(choice.precision.name === "f32" ? warningsInF32(plan) : []),
      ...tally.warnings,
      ...audited.warnings,
    ],
  });
  stopwatch.lap("analyse");
  return { ...digested, run: { ...digested.run, timings: stopwatch.timings } };
}
