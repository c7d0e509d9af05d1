// What a thread is given. All of it can be posted to a worker.
import type { Batch } from "../batch.js";

/** A program built by the system's compiler. */
export interface NativeLibrary {
  readonly path: string;
  /** The members that it runs side by side, and how many of those share a vector. */
  readonly lanes: number;
  readonly width: number;
  /** Its scratch space for one member. */
  readonly cells: number;
}

/** A compiled program. Workers share its machine code. */
export interface CpuKernel {
  readonly id: number;
  readonly module: WebAssembly.Module;
  readonly heap: number;
  readonly columns: number;
  readonly statusColumn: number;
  readonly cells: number;
  readonly results: number;
  readonly recordWidth: number;
  /** The instructions in a usual pass. */
  readonly passLength: number;
}

export interface KernelCode {
  readonly kernel: CpuKernel;
  readonly native?: NativeLibrary;
}

export interface CpuTask extends KernelCode {
  readonly batch: Batch;
}
