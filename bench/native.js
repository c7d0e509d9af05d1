import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";

const path = (name) => fileURLToPath(new URL(name, import.meta.url));

/**
 * Compiles a peer that writes its seconds and then its columns as doubles. Gives a function from its
 * arguments, the first of which is the number of members, to a solver; or undefined if it cannot be built.
 */
export function buildNative(compiler, source, flags = []) {
  mkdirSync(path("build"), { recursive: true });
  const program = path(`build/${source.replace(/\.\w+$/, "")}`);
  const args = ["-O3", "-march=native", "-fopenmp", path(`peers/${source}`), "-o", program, ...flags];
  if (spawnSync(compiler, args, { stdio: "inherit" }).status !== 0) return undefined;
  return (members, ...rest) => ({
    close() {},
    solve() {
      const bytes = execFileSync(program, [members, ...rest].map(String), { maxBuffer: 2 ** 30 });
      const reals = new Float64Array(Uint8Array.from(bytes).buffer);
      const columns = Array.from({ length: (reals.length - 1) / members }, (_, k) =>
        reals.subarray(1 + k * members, 1 + (k + 1) * members),
      );
      return Object.assign(columns, { seconds: reals[0] });
    },
  });
}
