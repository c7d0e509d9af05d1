// Which machine code the CPU runs, and what the user is told of it.
import type { NativeChoice, NativeCompiler } from "../backends/cpu/native-builds.js";
import { InputError } from "../input/place.js";
import type { Platform } from "../study/platform.js";

export const CPU_CODES = ["auto", "native", "wasm"] as const;

export class CpuCode {
  /** The fastest that a batch has run in so far. */
  used: "native" | "wasm" = "wasm";
  readonly warnings = new Set<string>();

  constructor(
    private readonly wanted: (typeof CPU_CODES)[number],
    private readonly platform: Platform,
  ) {
    if (wanted === "native" && !platform.nativeCompiler) throw refusal("a browser runs only WebAssembly");
  }

  /** Undefined if every kernel is to stay in WebAssembly. */
  choice(): NativeChoice | undefined {
    const found = this.wanted === "wasm" ? undefined : this.platform.nativeCompiler?.();
    if (!found) return undefined;
    const required = this.wanted === "native";
    const insisting: NativeCompiler = {
      build: (program, signal) =>
        found.build(program, signal).catch((error: Error) => {
          throw signal.aborted ? error : refusal(error.message);
        }),
    };
    return {
      compiler: required ? insisting : found,
      required,
      onUse: () => {
        this.used = "native";
      },
      onFailure: (reason) => {
        if (this.warnings.size === 0)
          this.warnings.add(
            `The run stayed in WebAssembly, since ${reason}. Its results are the same, but native code is several times faster. To silence this, use --cpu-code wasm.`,
          );
      },
    };
  }
}

const refusal = (reason: string): InputError =>
  new InputError(
    `--cpu-code native: No native code can be built, since ${reason}.\n  Install gcc or clang, or use --cpu-code auto.`,
  );
