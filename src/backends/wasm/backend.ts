import { F64 } from "../../kernel/precision.js";
import { cellsOf } from "../../kernel/program.js";
import type { Backend, BatchResult } from "../backend.js";
import { encodeModule, f64x2, get, v128 } from "./encoding.js";
import type { WasmKernel, WasmTask } from "./execute.js";
import { printWasm } from "./print.js";

/** Threads that call `execute`. */
export interface WorkerPool {
  readonly threads: number;
  readonly description: string;
  run(task: WasmTask, signal?: AbortSignal): Promise<BatchResult>;
  close(): Promise<void>;
}

const PREFERRED_BYTES = 16 * 2 ** 20;
const LARGEST_BYTES = 2 ** 30;
/** Enough for threads to finish together, and for progress to show. */
const BATCHES_PER_THREAD = 16;
const [SMALLEST_BATCH, LARGEST_BATCH] = [16, 16_384];

function hasRelaxedSimd(): boolean {
  const code = [get(0), get(0), get(0), f64x2.relaxedMadd, v128.anyTrue].flat();
  return WebAssembly.validate(
    encodeModule(0, [{ name: "probe", integers: 0, vectors: 1, code }], new Uint8Array()),
  );
}

let kernelsLoaded = 0;

export function openCpuBackend(pool: WorkerPool): Backend {
  return {
    device: { backend: "cpu", description: pool.description, software: false },
    precision: F64,
    fused: hasRelaxedSimd(),
    close: () => pool.close(),

    async load(program) {
      const { bytes, heap } = printWasm(program);
      const { columns, inputs, results, recordWidth } = program;
      const module = await WebAssembly.compile(bytes);
      const kernel: WasmKernel = {
        id: kernelsLoaded++,
        module,
        heap,
        columns,
        cells: cellsOf(program),
        results,
        recordWidth,
      };
      const memberBytes = (recordRows: number): number => 8 * (columns + inputs + recordWidth * recordRows);
      return {
        concurrency: 2 * pool.threads,
        preferredBatch(members, recordRows) {
          const share = Math.max(SMALLEST_BATCH, members / (BATCHES_PER_THREAD * pool.threads));
          return 2 * Math.ceil(Math.min(share, LARGEST_BATCH, PREFERRED_BYTES / memberBytes(recordRows)) / 2);
        },
        largestBatch: (recordRows) => 2 * Math.floor(LARGEST_BYTES / memberBytes(recordRows) / 2),
        run: (batch, signal) => pool.run({ kernel, batch }, signal),
      };
    },
  };
}
