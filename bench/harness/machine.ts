import { availableParallelism, cpus } from "node:os";
import { execute } from "./execute.js";
import type { Entry } from "./results.js";

export const CORES = availableParallelism();

export const describeMachine = (): Entry["machine"] => ({
  cpu: cpus()[0].model.trim(),
  cores: CORES,
  node: process.versions.node,
  compiler: `gcc ${execute("gcc", ["-dumpfullversion"])}`,
});
