// Holonom as a whole command, from the start of its process to its files on disk.
import { mkdirSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execute } from "../harness/execute.js";
import { ROOT } from "../harness/files.js";
import type { Measures } from "../harness/solver.js";

const PROBE = new URL("usage-probe.js", import.meta.url).href;

export const RUN = ["run", "study.json", "--backend", "cpu"];

interface Invocation {
  /** A built checkout. */
  readonly checkout?: string;
  readonly emptyCache?: boolean;
}

/** Runs commands one after the other, in a new folder that holds study.json. Command k writes to `out${k}`. */
export function runCommands(
  study: object,
  commands: readonly string[][],
  { checkout = ROOT, emptyCache }: Invocation = {},
): Measures[] {
  const folder = mkdtempSync(join(tmpdir(), "holonom-"));
  try {
    writeFileSync(join(folder, "study.json"), JSON.stringify(study));
    mkdirSync(join(folder, "cache"));
    const env = { ...process.env, ...(emptyCache && { XDG_CACHE_HOME: join(folder, "cache") }) };
    return commands.map((command, k) => {
      const args = [
        "--import",
        PROBE,
        join(checkout, "dist/cli/main.js"),
        ...command,
        "--out",
        `out${k}`,
        "--quiet",
      ];
      const started = performance.now();
      const printed = execute(process.execPath, args, { cwd: folder, env });
      return {
        seconds: (performance.now() - started) / 1000,
        bytesWritten: statSync(join(folder, `out${k}`, "members.arrow")).size,
        ...JSON.parse(printed.slice(printed.lastIndexOf("\n") + 1)),
      };
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
