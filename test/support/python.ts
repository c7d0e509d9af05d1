import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./cli.js";
import { available } from "./require.js";

const PYTHON = [join(ROOT, ".venv/bin/python")].find((path) => existsSync(path)) ?? "python3";

export const hasPython = (...modules) =>
  available(
    spawnSync(PYTHON, ["-c", `import ${modules.join(", ")}`]).status === 0,
    `Python with ${modules.join(", ")}`,
  );

/** Runs a script, and gives the JSON that it prints. */
export const python = (cwd, script) =>
  JSON.parse(execFileSync(PYTHON, ["-c", script], { cwd, encoding: "utf8" }));
