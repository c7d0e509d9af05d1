import { type SpawnSyncOptions, spawnSync } from "node:child_process";
import { basename } from "node:path";

/** Runs a program to its end, and gives what it printed. A failure is thrown with the end of its complaints. */
export function execute(command: string, args: readonly string[], options: SpawnSyncOptions = {}): string {
  const { status, error, stdout, stderr } = spawnSync(command, args, { ...options, encoding: "utf8" });
  if (status !== 0) throw new Error(`${basename(command)}: ${error?.message ?? stderr.trim().slice(-600)}`);
  return stdout.trim();
}
