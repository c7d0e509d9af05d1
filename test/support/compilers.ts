import { spawnSync } from "node:child_process";
import { describe, onTestFinished } from "vitest";
import { available } from "./require.js";

const found = (program) => available(spawnSync(program, ["--version"]).status === 0, program);
export const [hasGcc, hasClang] = ["gcc", "clang"].map(found);

/** Each compiler for this processor, and on x86 for one without AVX-512 too. */
const COMPILERS = [
  ["gcc", hasGcc],
  ["clang", hasClang],
].flatMap(([name, present]) =>
  [name, ...(process.arch === "x64" ? [`${name} -mno-avx512f`] : [])].map((cc) => ({ cc, present })),
);

export function withEveryCompiler(body) {
  for (const { cc, present } of COMPILERS) describe.skipIf(!present)(`built by ${cc}`, () => body(cc));
}

/** Sets environment variables for one test. */
export function withEnvironment(values) {
  for (const [name, value] of Object.entries(values)) {
    const before = process.env[name];
    process.env[name] = value;
    onTestFinished(() =>
      before === undefined
        ? Reflect.deleteProperty(process.env, name)
        : Object.assign(process.env, { [name]: before }),
    );
  }
}
