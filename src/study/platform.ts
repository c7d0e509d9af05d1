// All that the engine needs from its surroundings. The rest of it runs in Node and in a browser alike.

import type { Backend, Device } from "../backends/backend.js";
import type { NativeCompiler } from "../backends/cpu/native-builds.js";
import type { WorkerPool } from "../backends/cpu/pool.js";
import type { GpuOptions } from "../backends/webgpu/backend.js";
import type { Place } from "../input/place.js";
import type { Precision } from "../kernel/precision.js";

export interface AdapterChoice {
  readonly device: Device;
  /** The GPUs that it stands for: 0 if another adapter has them too. Of several with one name, only the first can be opened. */
  readonly copies: number;
  open(precision: Precision, options?: GpuOptions): Promise<Backend>;
  /** The form of f32x2 that works on it, if one does. */
  selfTest(): Promise<string | undefined>;
}

export interface AdapterSearch {
  /** Hardware first. */
  readonly adapters: readonly AdapterChoice[];
  /** Why WebGPU could not be loaded, if it could not. */
  readonly problem?: string;
  /** What a scheduler has assigned, and the environment variable that says so. */
  readonly assigned?: { readonly variable: string; readonly count: number };
}

export interface File {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface Platform {
  readonly version: string;
  /** The most that the JavaScript heap may hold, where that is known. */
  readonly heapBytes?: number;
  /** `path` is relative to the file `from`. A file that cannot be read is an error at `place`. */
  readFile(path: string, from: string | undefined, place: Place): Promise<File>;
  /** Runs a TypeScript or JavaScript file, named as `readFile` names it, and gives its default export. */
  importDefault(name: string): Promise<unknown>;
  bundledModels(): readonly string[];
  readBundledModel(name: string): Promise<File>;
  findAdapters(hardwareOnly: boolean): Promise<AdapterSearch>;
  describeCpu(threads?: number): string;
  startThreads(threads?: number): WorkerPool;
  /** Absent where no native code can run. */
  nativeCompiler?(): NativeCompiler;
}
