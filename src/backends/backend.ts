// The contract of a back end. It runs a program on batches of numbers, and knows nothing of
// models, methods or tables.

import type { Precision } from "../kernel/precision.js";
import type { Program } from "../kernel/program.js";
import type { Batch, BatchResult, PackedBatch, PackedResult } from "./batch.js";
import type { WorkerPool } from "./cpu/pool.js";
import type { KernelCode } from "./cpu/task.js";

export interface Device {
  readonly backend: "gpu" | "cpu";
  readonly description: string;
  /** A WebGPU adapter that runs on the CPU. */
  readonly software: boolean;
}

export interface Runner {
  /** Batches to keep in flight, so that the device never waits for the host. */
  readonly concurrency: number;
  /** A batch size that runs well in a study of this many members. */
  preferredBatch(members: number, recordRows: number): number;
  /** The most members that the device can hold at once; 0 if one is too many. */
  largestBatch(recordRows: number): number;
  run(batch: Batch, signal?: AbortSignal): Promise<BatchResult>;
  /** How a thread of the host can do the work for each member, in place of the thread that calls `run`. */
  readonly offloading: OnThread | OnDevice;
}

/** The thread runs the kernel itself. */
export interface OnThread {
  readonly kind: "thread";
  /** Gives `work` the fastest code that there is by now. */
  withCode<T>(recordRows: number, work: (code: KernelCode) => Promise<T>): Promise<T>;
}

/** The thread converts to and from the device's numbers. */
export interface OnDevice {
  readonly kind: "device";
  /** Floats in one real. */
  readonly words: number;
  run(batch: PackedBatch, signal?: AbortSignal): Promise<PackedResult>;
}

export interface Backend {
  readonly device: Device;
  readonly precision: Precision;
  /** Whether programs should use fused multiply-adds. */
  readonly fused: boolean;
  /** The CPU's threads, which also do the host's work for each member. */
  readonly pool?: WorkerPool;
  load(program: Program): Promise<Runner>;
  /** Whether the device was lost or ran out of memory, so that a new one may do better. */
  isBroken?(): boolean;
  close(): Promise<void>;
}
