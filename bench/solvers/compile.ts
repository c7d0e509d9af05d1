import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { execute } from "../harness/execute.js";
import { benchPath, digest } from "../harness/files.js";
import { describeMachine } from "../harness/machine.js";

/** Compiles a file of bench/peers for this processor, unless that has been done. Gives the product's path. */
export function compilePeer(source: string, flags: readonly string[]): string {
  const texts = [source, "serve.h"].map((name) => readFileSync(benchPath(`peers/${name}`), "utf8"));
  const { cpu, compiler } = describeMachine();
  const product = benchPath(`build/programs/${digest([texts, flags, cpu, compiler])}`);
  if (!existsSync(product)) {
    mkdirSync(benchPath("build/programs"), { recursive: true });
    const common = ["-O3", "-march=native", "-fno-math-errno", "-fopenmp"];
    execute(source.endsWith(".c") ? "gcc" : "g++", [
      ...common,
      benchPath(`peers/${source}`),
      "-o",
      product,
      ...flags,
    ]);
  }
  return product;
}
