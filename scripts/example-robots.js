// The URDF files of the PyPI package example-robot-data, which .ci/requirements.txt names.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const VENV = fileURLToPath(new URL("../.venv/bin/python", import.meta.url));
const LOCATE = `from importlib.metadata import distribution
print(distribution("example-robot-data").locate_file("cmeel.prefix/share/example-robot-data/robots"))`;

/** Their folder, if the package is installed. */
export function exampleRobots() {
  const { status, stdout } = spawnSync(existsSync(VENV) ? VENV : "python3", ["-c", LOCATE], {
    encoding: "utf8",
  });
  return status === 0 ? stdout.trim() : undefined;
}
