// Two robots of the PyPI package example-robot-data. Each is fixed at its base, and falls from a bent pose.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../harness/files.js";
import type { Sweep } from "../solvers/holonom.js";
import { pythonFile } from "../solvers/install.js";

export const ROBOTS = ["ur5", "solo12"];

/** The swept parameter is added to the second joint's angle. The outputs are all the joints' angles. */
export function robot(name: string) {
  const poses: Record<string, { file: string; start: Record<string, number> }> = JSON.parse(
    readFileSync(join(ROOT, "test/reference/robots.json"), "utf8"),
  ).robots;
  const { start } = poses[name];
  const file = pythonFile(
    "example-robot-data",
    `cmeel.prefix/share/example-robot-data/robots/${poses[name].file}`,
  );
  const joints = Object.entries(start).map(([joint, angle], k) => [
    joint,
    { start: { angle: k === 1 ? `${angle} + bend` : angle } },
  ]);
  const sweep: Sweep = {
    model: {
      kind: "multibody",
      urdf: { file, ignore: ["limits", "damping", "friction"] },
      parameters: { bend: 0 },
      joints: Object.fromEntries(joints),
    },
    varied: "bend",
    range: [-0.2, 0.2],
    end: 0.5,
    outputs: Object.keys(start).map((joint) => `${joint}.angle`),
  };
  return { sweep, file, start };
}
