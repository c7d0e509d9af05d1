// Finds the system's C compiler, and the widest vectors that it can use on this processor.
import { runCommand } from "./command.js";

export interface Toolchain {
  readonly program: string;
  readonly flags: readonly string[];
  /** The header in native/, and the members in one of its vectors. */
  readonly header: string;
  readonly width: number;
  /** All that the compiler says of its version and of this processor. */
  readonly identity: string;
}

/** Widest first, each with the macros that a compiler defines where it can be used. */
const INSTRUCTION_SETS = [
  { header: "avx512.h", width: 8, needs: ["__AVX512F__", "__AVX512DQ__"] },
  { header: "avx2.h", width: 4, needs: ["__AVX2__", "__FMA__"] },
  { header: "neon.h", width: 2, needs: ["__aarch64__", "__ARM_NEON"] },
];

/** Contraction would change bits. More optimisation takes twice as long to compile, for code that is no faster. */
const FLAGS = ["-O1", "-ffp-contract=off", "-fno-strict-aliasing", "-fPIC", "-pipe", "-w"];

/** GCC then orders operations so that fewer values leave their registers, which gains 6%. Clang does so unasked. */
const GCC_FLAGS = ["-fschedule-insns", "-fsched-pressure"];

/** On macOS, calling cc without Apple's tools opens a dialog that offers to install them. */
const hasAppleTools = (signal: AbortSignal): Promise<boolean> =>
  runCommand("xcode-select", ["-p"], "", signal).then(
    () => true,
    () => false,
  );

export async function findToolchain(signal: AbortSignal): Promise<Toolchain> {
  if (process.platform === "win32") throw new Error("native code is not built on Windows");
  // As in a makefile, CC may hold flags too. They come last, so that they win.
  const [named, ...own] = process.env.CC?.split(/\s+/).filter(Boolean) ?? [];
  const isApple = process.platform === "darwin";
  const usual = isApple && !named && !(await hasAppleTools(signal)) ? [] : ["cc", "gcc", "clang"];
  const tuning = process.arch === "x64" ? ["-march=native"] : [];
  const flags = [...FLAGS, ...tuning, ...own];
  for (const program of named ? [named] : usual) {
    const identity = await runCommand(program, [...flags, "-dM", "-E", "-x", "c", "-"], "", signal).catch(
      (error: NodeJS.ErrnoException) => {
        if (error.code !== "ENOENT") throw new Error(`${program} failed (${error.message})`);
      },
    );
    if (identity === undefined) continue;
    const found = INSTRUCTION_SETS.find(({ needs }) =>
      needs.every((macro) => identity.includes(`#define ${macro} `)),
    );
    if (!found) throw new Error("this processor has no AVX-512, AVX2 or NEON");
    // Under fast arithmetic a compiler may reorder sums, and assume that no NaN occurs.
    if (
      /#define (__FAST_MATH__|__FINITE_MATH_ONLY__ 1|__ASSOCIATIVE_MATH__|__RECIPROCAL_MATH__)/.test(identity)
    )
      throw new Error("CC asks for fast arithmetic, which would change results");
    const linking = ["-shared", ...(isApple ? ["-undefined", "dynamic_lookup"] : [])];
    const scheduling = identity.includes("#define __clang__ ") ? [] : GCC_FLAGS;
    return { program, flags: [...scheduling, ...flags, ...linking], identity, ...found };
  }
  throw new Error(named ? `CC names ${named}, which was not found` : "no C compiler was found");
}
