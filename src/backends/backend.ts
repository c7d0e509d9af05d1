// The contract of a back end. It runs a program on batches of numbers, and knows nothing of
// models, methods or tables.
import type { Precision } from "../kernel/precision.js";
import type { Program } from "../kernel/program.js";

export interface Device {
  readonly backend: "gpu" | "cpu";
  readonly description: string;
  /** A WebGPU adapter that runs on the CPU. */
  readonly software: boolean;
}

export interface Batch {
  readonly count: number;
  /** A column for each of the program's inputs. */
  readonly inputs: readonly Float64Array[];
  readonly uniforms: readonly number[];
  readonly table: Float64Array;
  /** The most records that any member of the batch writes. */
  readonly recordRows: number;
}

export type Reals = Float32Array | Float64Array;

export interface BatchResult {
  /** Entries from one column to the next. */
  readonly stride: number;
  /** [result × member] */
  readonly results: Reals;
  /** [row × value × member] */
  readonly records: Reals;
}

export interface Runner {
  /** Batches to keep in flight, so that the device never waits for the host. */
  readonly concurrency: number;
  /** A batch size that runs well in a study of this many members. */
  preferredBatch(members: number, recordRows: number): number;
  /** The most members that the device can hold at once; 0 if one is too many. */
  largestBatch(recordRows: number): number;
  run(batch: Batch, signal?: AbortSignal): Promise<BatchResult>;
}

export interface Backend {
  readonly device: Device;
  readonly precision: Precision;
  /** Whether programs should use fused multiply-adds. */
  readonly fused: boolean;
  load(program: Program): Promise<Runner>;
  /** Whether the device was lost or ran out of memory, so that a new one may do better. */
  isBroken?(): boolean;
  close(): Promise<void>;
}
