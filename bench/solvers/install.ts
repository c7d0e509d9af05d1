// Installs the peers at their pinned versions, or checks those of the system. Each function gives the version.
import { existsSync, readFileSync } from "node:fs";
import { execute } from "../harness/execute.js";
import { benchPath, digest, writeBuilt } from "../harness/files.js";

export const PYTHON = benchPath("build/venv/bin/python");

const GPU_JS = "2.24.1";

/** As in Debian 12. */
const SYSTEM_LIBRARIES = {
  "libboost-dev": { header: "boost/version.hpp", macro: "BOOST_LIB_VERSION", pinned: "1.74" },
  "libsundials-dev": { header: "sundials/sundials_config.h", macro: "SUNDIALS_VERSION", pinned: "6.4.1" },
};

export function fromPyPI(name: string): string {
  const file = benchPath("requirements.txt");
  const requirements = readFileSync(file, "utf8");
  const installed = `venv/installed-${digest(requirements)}`;
  if (!existsSync(benchPath(`build/${installed}`))) {
    execute("python3", ["-m", "venv", benchPath("build/venv")]);
    execute(PYTHON, ["-m", "pip", "install", "--quiet", "--no-deps", "--requirement", file]);
    writeBuilt(installed, "");
  }
  const version = new RegExp(`^${name}==(.*)`, "m").exec(requirements)?.[1];
  if (!version) throw new Error(`${name} is not in bench/requirements.txt`);
  return version;
}

/** A path inside an installed Python package. */
export function pythonFile(name: string, path: string): string {
  fromPyPI(name);
  const script =
    "import sys, importlib.metadata as m; print(m.distribution(sys.argv[1]).locate_file(sys.argv[2]))";
  return execute(PYTHON, ["-c", script, name, path]);
}

export function installGpuJs(): string {
  const manifest = benchPath("build/npm/node_modules/gpu.js/package.json");
  if (!existsSync(manifest) || JSON.parse(readFileSync(manifest, "utf8")).version !== GPU_JS) {
    writeBuilt("npm/package.json", '{ "private": true }');
    execute("npm", ["install", "--ignore-scripts", "--save-exact", `gpu.js@${GPU_JS}`], {
      cwd: benchPath("build/npm"),
    });
  }
  return GPU_JS;
}

export function fromSystem(name: keyof typeof SYSTEM_LIBRARIES): string {
  const { header, macro, pinned } = SYSTEM_LIBRARIES[name];
  const input = `#if __has_include(<${header}>)\n#include <${header}>\n#endif\n${macro}`;
  const version = /"([\d._]+)"$/
    .exec(execute("g++", ["-E", "-P", "-xc++", "-"], { input }))?.[1]
    .replace("_", ".");
  if (!version) throw new Error(`it needs the package ${name}`);
  if (version !== pinned)
    throw new Error(`${name} is ${version}, and bench/solvers/install.ts pins it to ${pinned}`);
  return version;
}
