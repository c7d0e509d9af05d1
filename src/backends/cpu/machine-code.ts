// The one way in which a kernel is called, whether it is WebAssembly or native code.
import type { PhaseName } from "../../kernel/program.js";
import type { NativeLibrary } from "./task.js";

/** `call` has the arguments that `wasm/layout.ts` lists. Each gives the number of groups that it left unfinished. */
export type Phases = Readonly<Record<PhaseName, (memory: Float64Array, call: Uint32Array) => number>>;

export interface MachineCode {
  readonly phases: Phases;
  /** The members in a group, which run side by side. */
  readonly lanes: number;
  /** Roughly the nanoseconds that an instruction takes for one member. */
  readonly instructionTime: number;
}

export type WasmExports = Record<PhaseName, (...call: number[]) => number> & { memory: WebAssembly.Memory };

/** In nanoseconds, for a whole vector. */
const INSTRUCTION_TIME = 0.2;

export function wasmCode({ begin, advance, finish }: WasmExports): MachineCode {
  const phases: Phases = {
    begin: (_, call) => begin(...call),
    advance: (_, call) => advance(...call),
    finish: (_, call) => finish(...call),
  };
  return { phases, lanes: 2, instructionTime: INSTRUCTION_TIME / 2 };
}

export const nativeCode = (phases: Phases, { lanes, width }: NativeLibrary): MachineCode => ({
  phases,
  lanes,
  instructionTime: INSTRUCTION_TIME / width,
});
