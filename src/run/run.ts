import type { Contributor } from "../analysis/contributors/contributors.js";
import type { ConvergenceLevel } from "../analysis/convergence.js";
import type { SensitivityIndex } from "../analysis/sensitivity/indices.js";
import type { Statistic } from "../analysis/statistics/output.js";
import type { Yield } from "../analysis/yield.js";
import type { Status } from "../kernel/status.js";
import type { DrawingKey } from "../results/poses.js";
import type { ResolvedStudy } from "../study/schema.js";
import type { AuditResult } from "./audit/audit.js";
import type { Counts } from "./counts.js";
import type { Nominal } from "./nominal.js";
import type { RunState, UsedDevice } from "./run-state.js";
import type { Shard } from "./shard.js";

/** The content of run.json. */
export interface Run {
  readonly format: number;
  readonly version: string;
  /** The study's `name`, or else that of its file. */
  readonly name?: string;
  readonly study: ResolvedStudy;
  /** A digest of the study and its parameter table. Runs into a folder have it. */
  readonly fingerprint?: string;
  /** If this is one shard: which, and what a merge needs of it. */
  readonly shard?: Shard & { readonly ledger?: RunState };
  readonly device: UsedDevice;
  readonly members: number;
  readonly statuses: Partial<Record<Status, number>>;
  /** Rows of members.arrow by the `solver` that gave them. */
  readonly solvers: Readonly<Record<string, number>>;
  /** What a run that extends this one adds to. It is not for other programs. */
  readonly counts?: Counts;
  /** The rows of the tables of the same names; of `sensitivity`, those for outputs. */
  readonly statistics: readonly Statistic[];
  readonly contributors?: readonly Contributor[];
  readonly yield?: readonly Yield[];
  readonly sensitivity?: readonly SensitivityIndex[];
  readonly convergence?: readonly ConvergenceLevel[];
  readonly nominal?: Nominal;
  /** What the lines of poses.arrow are. */
  readonly drawing?: DrawingKey;
  /** Seconds, by phase. */
  readonly timings: Readonly<Record<string, number>>;
  readonly audit: AuditResult | null;
  readonly warnings: readonly string[];
}
