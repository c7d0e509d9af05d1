// Runs one batch on the current thread. Workers load little else of the engine.
import type { BatchResult } from "../batch.js";
import { BUDGET, END, MEMBER, PATIENCE } from "../wasm/layout.js";
import type { MachineCode, Phases, WasmExports } from "./machine-code.js";
import { nativeCode, wasmCode } from "./machine-code.js";
import { Stragglers } from "./stragglers.js";
import type { CpuTask } from "./task.js";

/** Writes into the table while a kernel runs. Members then run one group at a time. */
export interface HostStepSource {
  /** The most passes that one refill lasts for, and the most members that it can supply at once. */
  readonly passes: number;
  readonly lanes: number;
  begin(member: number, table: Float64Array): void;
  /** `result` reads one of the member's results as it stands. */
  refill(member: number, table: Float64Array, result: (column: number) => number): void;
}

/** Loads a library that the system's compiler built. */
export type OpenLibrary = (path: string) => Phases;

// V8 swaps in optimised code only between calls, so calls are short. The state stays in cache too.
const MEMBERS_PER_CALL = 64;
const PASSES_PER_CALL = 1024;
const PAGE = 65_536;
/** In reals. The widest vector is as long. */
const CACHE_LINE = 8;
/** The nanoseconds that it takes to move one number of a member to another slot. */
const MOVE_TIME = 1.5;
/** More idle passes than a call can have. */
const ENDLESS_PATIENCE = 2 ** 20;

let current: { readonly id: number; readonly exports: WasmExports } | undefined;

const roundedUp = (count: number, unit: number): number => unit * Math.ceil(count / unit);

/** Lays a batch out in the module's memory, with `spare` slots after its own. */
function load({ kernel, native, batch }: CpuTask, memory: WebAssembly.Memory, lanes: number, spare: number) {
  const padded = roundedUp(batch.count, lanes);
  // An odd number of cache lines from column to column keeps them in different cache sets.
  const stride = padded < 256 ? padded + spare : CACHE_LINE * (Math.ceil((padded + spare) / CACHE_LINE) | 1);
  let top = kernel.heap / 8;
  const reserve = (length: number): number => {
    const start = roundedUp(top, CACHE_LINE);
    top = start + length;
    return start;
  };
  const uniforms = reserve(batch.uniforms.length);
  const table = reserve(batch.table.length);
  const cells = reserve(lanes * Math.max(kernel.cells, native?.cells ?? 0));
  const inputs = reserve((batch.inputs.length + kernel.columns) * stride);
  const [state, end] = [inputs + batch.inputs.length * stride, top];
  const records = reserve(kernel.recordWidth * batch.recordRows * stride);
  memory.grow(Math.max(0, Math.ceil((8 * top - memory.buffer.byteLength) / PAGE)));

  const reals = new Float64Array(memory.buffer);
  reals.set(batch.uniforms, uniforms);
  reals.set(batch.table, table);
  for (const [i, column] of batch.inputs.entries()) {
    const first = inputs + i * stride;
    reals.set(column, first);
    // Lanes beyond the last member repeat it.
    reals.fill(column[batch.count - 1], first + batch.count, first + padded);
  }
  const offsets = [stride, uniforms, table, inputs, state, records, cells].map((index) => 8 * index);
  return {
    padded,
    slots: { reals, stride, inputs, state, end, status: state + kernel.statusColumn * stride },
    call: Uint32Array.of(0, 0, ...offsets, PASSES_PER_CALL, ENDLESS_PATIENCE),
    table: reals.subarray(table, table + batch.table.length),
    records: reals.subarray(records, top),
  };
}

/** The result is a view of the kernel's memory, which the next call writes over. */
export function execute(task: CpuTask, openLibrary?: OpenLibrary, source?: HostStepSource): BatchResult {
  const { kernel, native, batch } = task;
  if (current?.id !== kernel.id) {
    current = { id: kernel.id, exports: new WebAssembly.Instance(kernel.module).exports as WasmExports };
  }
  const fits = native && native.lanes <= (source?.lanes ?? native.lanes);
  const code: MachineCode =
    fits && openLibrary ? nativeCode(openLibrary(native.path), native) : wasmCode(current.exports);
  const { lanes } = code;
  // A member's records, and the steps that the host supplies, belong to its slot.
  const packs = !source && batch.recordRows === 0 && batch.count > lanes;
  const { padded, slots, call, table, records } = load(
    task,
    current.exports.memory,
    lanes,
    packs ? 2 * MEMBERS_PER_CALL : 0,
  );
  const { reals, state, stride } = slots;
  const [begin, advance, finish] = [code.phases.begin, code.phases.advance, code.phases.finish].map(
    (phase) =>
      (first: number, end: number): number => {
        call[MEMBER] = 8 * first;
        call[END] = 8 * end;
        return phase(reals, call);
      },
  );

  const moved = 2 * kernel.columns + batch.inputs.length;
  if (packs)
    call[PATIENCE] = Math.min(
      Math.ceil((moved * MOVE_TIME) / (kernel.passLength * code.instructionTime)),
      ENDLESS_PATIENCE,
    );
  if (source) call[BUDGET] = source.passes;
  const stragglers = new Stragglers(slots, padded, lanes, advance);
  const waiting: [number, number][] = [];
  const size = source ? lanes : MEMBERS_PER_CALL;
  for (let first = 0; first < padded; first += size) {
    const end = Math.min(first + size, padded);
    const supplied = source
      ? Array.from({ length: Math.min(end, batch.count) - first }, (_, i) => first + i)
      : [];
    for (const member of supplied) source?.begin(member, table);
    begin(first, end);
    if (!packs) {
      while (advance(first, end) > 0)
        for (const member of supplied)
          source?.refill(member, table, (column) => reals[state + column * stride + member]);
    } else if (advance(first, end) > 0) {
      stragglers.take(first, Math.min(end, batch.count));
      stragglers.runUntilFewerThan(MEMBERS_PER_CALL);
      waiting.push([first, end]);
      continue;
    }
    finish(first, end);
  }
  stragglers.runUntilFewerThan(1);
  for (const [first, end] of waiting) finish(first, end);
  return { stride, results: reals.subarray(state, state + kernel.results * stride), records };
}
