// The protocol of every outside program. It reads lines of "MEMBERS SETTING", solves that ensemble, and answers
// each with a line of JSON, {"seconds": …, "columns": …}. The other ends are peers/serve.h, serve.py and serve.ts.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { benchPath } from "./files.js";
import type { Solver } from "./solver.js";

const PATIENCE_SECONDS = 300;

export function startDriver(command: string, args: readonly string[], env: NodeJS.ProcessEnv = {}): Solver {
  // Some peers leave logs in their working folder.
  const child = spawn(command, args, { cwd: benchPath("build"), env: { ...process.env, ...env } });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const closed = new Promise((resolve) => child.on("close", resolve));
  let complaints = "";
  child.stderr.on("data", (text) => (complaints += text));
  for (const source of [child, child.stdin])
    source.on("error", (error: Error) => (complaints ||= error.message));

  return {
    async solve(members, setting) {
      child.stdin.write(`${members} ${setting}\n`);
      const timer = setTimeout(() => {
        complaints = `no answer came in ${PATIENCE_SECONDS} s`;
        child.kill("SIGKILL");
      }, 1000 * PATIENCE_SECONDS);
      try {
        for (let line = await lines.next(); !line.done; line = await lines.next()) {
          if (!line.value.startsWith('{"seconds"')) continue;
          // JSON has no words for numbers that are not finite, and each language prints its own.
          const json = line.value.replace(/-?(nan|inf(inity)?)/gi, "null");
          return JSON.parse(json, (_, value) => value ?? Number.NaN);
        }
        await closed;
        throw new Error(complaints.trim().slice(-600) || "it ended without an answer");
      } finally {
        clearTimeout(timer);
      }
    },
    close: () => child.stdin.end(),
  };
}
