// Runs a small study, and stores the bytecode of the functions that it called. That of all functions would be as slow to load as the source.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { bytecodeOf, chunks, loadProgram } from "../dist/cli/bundle.js";

const out = mkdtempSync(join(tmpdir(), "holonom-"));
const options = [
  "--out",
  out,
  "--quiet",
  "--backend",
  "cpu",
  "--cpu-code",
  "wasm",
  "--set",
  "design.size=64",
];
await loadProgram().main(["run", "studies/pendulum.yaml", ...options]);
rmSync(out, { recursive: true });
// Bytecode holds only under the flags that it was stored with, and the command loads before the run sets this one.
if (process.versions.v8.startsWith("11.3.")) setFlagsFromString("--no-experimental-wasm-relaxed-simd");
for (const [path, { script }] of chunks) writeFileSync(bytecodeOf(path), script.createCachedData());
