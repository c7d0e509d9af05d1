// When a run stores what it needs to go on after a kill.

import type { ResultBatch } from "../results/description.js";
import type { Checksums } from "../results/encoding.js";
import type { RunState } from "./run-state.js";
import type { StoredSummary } from "./study-summary.js";

/** How far a run has come. Journals store it, so its keys are part of the format. */
export interface Checkpoint {
  /** The first member that is not finished. */
  readonly next: number;
  /** Journals and shards store the run's state under this key. */
  readonly ledger: RunState;
  /** With `keep`: the members that have rows for having failed. */
  readonly keptFailures?: number;
}

export interface RunStore {
  append(batch: ResultBatch, checksums?: Checksums): Promise<void>;
  /** A later run can go on from here, with the rows that were appended or else with `summary`. */
  checkpoint(checkpoint: Checkpoint, summary?: StoredSummary): Promise<void>;
}

/** In milliseconds. A summary is stored no more often, nor so often that it takes a twentieth of the time. */
const SHORTEST_INTERVAL = 500;
const INTERVAL_OVER_COST = 20;

export class Checkpoints {
  private unstored: Checkpoint | undefined;
  private due = performance.now() + SHORTEST_INTERVAL;

  /** `summary` follows the run. Without it every checkpoint is stored, since that is only a line. */
  constructor(
    private readonly store: RunStore | undefined,
    private readonly summary: StoredSummary | undefined,
  ) {}

  async reach(checkpoint: Checkpoint): Promise<void> {
    this.unstored = checkpoint;
    if (!this.summary || performance.now() >= this.due) await this.flush();
  }

  async flush(): Promise<void> {
    const [checkpoint, started] = [this.unstored, performance.now()];
    this.unstored = undefined;
    if (checkpoint) await this.store?.checkpoint(checkpoint, this.summary);
    const now = performance.now();
    this.due = now + Math.max(SHORTEST_INTERVAL, INTERVAL_OVER_COST * (now - started));
  }
}
