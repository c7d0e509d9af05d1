// Decides when a kernel is built as native code. No bit depends on the code, so a run can change over between any two batches.
import { grouped, LIMITS } from "../../input/limits.js";
import { InputError } from "../../input/place.js";
import type { Program } from "../../kernel/program.js";
import { instructionsIn, PHASES } from "../../kernel/program.js";
import type { NativeLibrary } from "./task.js";

export interface NativeCompiler {
  /** Rejects with a sentence on why it cannot. */
  build(program: Program, signal: AbortSignal): Promise<NativeLibrary>;
}

export interface NativeChoice {
  readonly compiler: NativeCompiler;
  /** Wait for each build, and fail if it does. */
  readonly required: boolean;
  /** Told when a batch runs in native code, and when a build has failed. */
  onUse(): void;
  onFailure(reason: string): void;
}

export interface NativeBuild {
  /** Runs a batch, with the library if that is ready. */
  use<T>(run: (library?: NativeLibrary) => Promise<T>): Promise<T>;
}

/** In milliseconds. A kernel is not worth a core for its compiler until it has run this long, and this much more for each instruction. */
const [WORTH_BUILDING, FOR_AN_INSTRUCTION] = [250, 0.02];

function checkLength(program: Program, required: boolean): void {
  const length = PHASES.reduce((total, name) => total + instructionsIn(program[name].code).length, 0);
  if (length <= LIMITS.nativeInstructions) return;
  const reason = `its kernel has ${grouped(length)} instructions, and a C compiler is given at most ${grouped(LIMITS.nativeInstructions)}`;
  throw required
    ? new InputError(`--cpu-code native: The model is too large, since ${reason}.\n  Use --cpu-code auto.`)
    : new Error(reason);
}

export class NativeBuilds {
  private readonly closing = new AbortController();
  private readonly underWay: Promise<unknown>[] = [];
  private failed = false;

  constructor(private readonly choice: NativeChoice) {}

  async of(program: Program): Promise<NativeBuild> {
    const { compiler, required, onUse, onFailure } = this.choice;
    const { signal } = this.closing;
    const start = async (): Promise<NativeLibrary> => {
      checkLength(program, required);
      const building = compiler.build(program, signal);
      this.underWay.push(building.catch(() => {}));
      return building;
    };
    let library = required ? await start() : undefined;
    const worthwhile = WORTH_BUILDING + FOR_AN_INSTRUCTION * instructionsIn(program.advance.code).length;
    // Batches overlap, so the time is counted from one end to the next.
    let [started, spent, lastEnd] = [required, 0, 0];
    const inBackground = async (): Promise<void> => {
      try {
        library = await start();
      } catch (error) {
        if (!signal.aborted && !this.failed)
          onFailure(error instanceof Error ? error.message : String(error));
        this.failed = true;
      }
    };
    return {
      use: async (run) => {
        if (!started && !this.failed && spent > worthwhile) {
          started = true;
          void inBackground();
        }
        if (library) onUse();
        const before = performance.now();
        const result = await run(library);
        const now = performance.now();
        spent += now - Math.max(before, lastEnd);
        lastEnd = now;
        return result;
      },
    };
  }

  /** Stops the compiler. */
  async close(): Promise<void> {
    this.closing.abort();
    await Promise.all(this.underWay);
  }
}
