import type { FunctionLengths } from "../../kernel/passes/pieces.js";
import { F64 } from "../../kernel/precision.js";
import type { Code } from "../../kernel/program.js";
import type { Backend, OnThread } from "../backend.js";
import type { BatchResult } from "../batch.js";
import { hasFusedMultiplyAdd } from "../wasm/fused.js";
import { printWasm } from "../wasm/print.js";
import { NativeBuilds, type NativeChoice } from "./native-builds.js";
import type { WorkerPool } from "./pool.js";
import type { CpuKernel, CpuTask } from "./task.js";

const PREFERRED_BYTES = 16 * 2 ** 20;
const LARGEST_BYTES = 2 ** 30;
/** Enough for threads to finish together, and for progress to show. */
const BATCHES_PER_THREAD = 16;
const [SMALLEST_BATCH, LARGEST_BATCH] = [16, 16_384];
const WIDEST_GROUP = 32;

let kernelsLoaded = 0;

/** Counts the body of a loop twice and that of a branch by half, which is nearer to the truth than any bound. */
const usualLength = (code: Code): number =>
  code.reduce((total, instruction) => {
    if (!("body" in instruction)) return total + 1;
    const times =
      instruction.kind === "when"
        ? 0.5
        : instruction.kind === "loop"
          ? 2
          : instruction.kind === "repeat"
            ? instruction.limit
            : 1;
    return total + times * usualLength(instruction.body);
  }, 0);

/** Without `native`, every kernel stays in WebAssembly. */
export function openCpuBackend(pool: WorkerPool, native?: NativeChoice, lengths?: FunctionLengths): Backend {
  const builds = native && new NativeBuilds(native);
  return {
    device: { backend: "cpu", description: pool.description, software: false },
    precision: F64,
    fused: hasFusedMultiplyAdd(),
    pool,
    async close() {
      await Promise.all([builds?.close(), pool.close()]);
    },

    async load(program) {
      const { bytes, heap, cells } = printWasm(program, lengths);
      const { columns, statusColumn, inputs, results, recordWidth } = program;
      const module = await WebAssembly.compile(bytes);
      const kernel: CpuKernel = {
        id: kernelsLoaded++,
        module,
        heap,
        columns,
        statusColumn,
        cells,
        results,
        recordWidth,
        passLength: usualLength(program.advance.code.filter(({ kind }) => kind === "slice")),
      };
      const build = await builds?.of(program);
      const memberBytes = (recordRows: number): number => 8 * (columns + inputs + recordWidth * recordRows);
      // The lanes that pad a native group have records too.
      const withCode: OnThread["withCode"] = (recordRows, work) =>
        build && WIDEST_GROUP * memberBytes(recordRows) <= LARGEST_BYTES
          ? build.use((library) => work({ kernel, native: library }))
          : work({ kernel });
      return {
        concurrency: 2 * pool.threads,
        preferredBatch(members, recordRows) {
          const share = Math.max(SMALLEST_BATCH, members / (BATCHES_PER_THREAD * pool.threads));
          const size = Math.min(share, LARGEST_BATCH, PREFERRED_BYTES / memberBytes(recordRows));
          const group = size < SMALLEST_BATCH ? 2 : SMALLEST_BATCH;
          return group * Math.ceil(size / group);
        },
        largestBatch: (recordRows) => 2 * Math.floor(LARGEST_BYTES / memberBytes(recordRows) / 2),
        run: (batch, signal) =>
          withCode(batch.recordRows, (code) =>
            pool.run<BatchResult>({ ...code, batch } satisfies CpuTask, signal),
          ),
        offloading: { kind: "thread", withCode },
      };
    },
  };
}
