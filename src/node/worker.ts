import Tinypool from "tinypool";
import type { BatchResult } from "../backends/backend.js";
import { execute, type WasmTask } from "../backends/wasm/execute.js";

/** The entry point of a thread. Results are moved to the main thread, not copied. */
export default function run(task: WasmTask): BatchResult {
  const result = execute(task);
  const moved = {
    [Tinypool.transferableSymbol]: [result.results.buffer, result.records.buffer],
    [Tinypool.valueSymbol]: result,
  };
  return Tinypool.move(moved as never) as unknown as BatchResult;
}
