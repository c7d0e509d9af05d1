// Installs what a peer needs, once. Each function throws the reason why it could not.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { benchPath, writeBuilt } from "./store.js";

export const PYTHON = benchPath("build/venv/bin/python");

export function execute(command, args, options = {}) {
  const { status, error, stdout, stderr } = spawnSync(command, args, {
    encoding: "utf8",
    timeout: 600_000,
    ...options,
  });
  if (status !== 0)
    throw new Error(`${command.split("/").at(-1)}: ${error?.message ?? stderr.trim().split("\n").at(-1)}`);
  return stdout.trim();
}

/** Gives the version of the first package. */
export function fromPyPI(...packages) {
  if (!existsSync(PYTHON)) execute("python3", ["-m", "venv", benchPath("build/venv")]);
  const script = "import sys, importlib.metadata as m; print([m.version(name) for name in sys.argv[1:]][0])";
  const version = () => execute(PYTHON, ["-c", script, ...packages]);
  try {
    return version();
  } catch {
    execute(PYTHON, ["-m", "pip", "install", "--quiet", ...packages]);
    return version();
  }
}

export function fromNpm(name) {
  const manifest = benchPath(`build/npm/node_modules/${name}/package.json`);
  if (!existsSync(manifest)) {
    writeBuilt("npm/package.json", '{ "private": true }');
    execute("npm", ["install", "--ignore-scripts", name], { cwd: benchPath("build/npm") });
  }
  return JSON.parse(readFileSync(manifest, "utf8")).version;
}

/** Makes sure that g++ finds a header, and gives the value of a macro in it. */
export function fromDebian(name, header, macro) {
  const version = () =>
    execute("g++", ["-E", "-P", "-xc++", "-"], { input: `#include <${header}>\n${macro}` })
      .split("\n")
      .at(-1)
      .replaceAll('"', "")
      .replaceAll("_", ".");
  try {
    return version();
  } catch {
    if (process.getuid?.() !== 0) throw new Error(`it needs g++ and ${name}, which only root may install`);
    execute("apt-get", ["update"]);
    execute("apt-get", ["install", "--yes", "g++", name]);
    return version();
  }
}
