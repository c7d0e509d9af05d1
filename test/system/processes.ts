import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { MAIN } from "../support/cli.js";
import { TROUBLED } from "../support/folders.js";

/** Many steps for each member, so that there is time to stop a run and the tables stay small. */
export const slowStudy = (size, step = 2e-4) =>
  JSON.stringify({ ...TROUBLED, design: { ...TROUBLED.design, size }, solver: { method: "rk4", step } });

export function start(command, args, options) {
  const child = spawn(command, args, options);
  onTestFinished(() => child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].on("data", (chunk) => {
      output[name] += chunk;
    });
  const ended = new Promise((resolve) =>
    child.on("close", (status, signal) => resolve({ status, signal, ...output })),
  );
  return { child, ended };
}

export const startHolonom = (cwd, args, env) => start(process.execPath, [MAIN, ...args], { cwd, env });

export async function until(condition) {
  for (const deadline = Date.now() + 120_000; !condition(); await sleep(3))
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${condition}`);
}

/** The first member that a folder's journal does not have. */
export function nextMember(folder) {
  const path = join(folder, "holonom.journal");
  const text = existsSync(path) ? readFileSync(path, "utf8") : "";
  return Number([...text.matchAll(/^\{"next":(\d+).*\]\}\}$/gm)].at(-1)?.[1] ?? 0);
}
