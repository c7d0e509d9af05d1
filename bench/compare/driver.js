// Every solver runs in a process of its own. It reads lines of { members, setting }, solves that ensemble,
// and answers each with { seconds, columns }, where the columns hold the checked members alone.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { benchPath } from "./store.js";

const PATIENCE_SECONDS = 120;

export function startDriver({ command, args, env }) {
  // Some peers leave logs in their working folder.
  const child = spawn(command, args, { cwd: benchPath("build"), env: { ...process.env, ...env } });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const closed = new Promise((resolve) => child.on("close", resolve));
  let complaints = "";
  child.stderr.on("data", (text) => (complaints += text));
  for (const source of [child, child.stdin]) source.on("error", (error) => (complaints ||= error.message));

  async function answer() {
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      if (line.value.startsWith('{"seconds"'))
        return JSON.parse(line.value.replace(/-?(nan|inf(inity)?)/gi, "null"));
    }
    await closed;
    const said = complaints.trim().split("\n");
    throw new Error(
      (said.findLast((line) => /Error/.test(line)) ?? said.at(-1)) || "it ended without an answer",
    );
  }

  return {
    solve(members, setting) {
      child.stdin.write(`${JSON.stringify({ members, setting })}\n`);
      return new Promise((resolve, reject) => {
        const timer = setTimeout(() => {
          child.kill("SIGKILL");
          reject(new Error(`no answer in ${PATIENCE_SECONDS} s`));
        }, 1000 * PATIENCE_SECONDS);
        answer()
          .then(resolve, reject)
          .finally(() => clearTimeout(timer));
      });
    },
    close: () => child.stdin.end(),
  };
}

/** The other end, for drivers in JavaScript. `open` gives a solver, which is warmed up if it is to be timed. */
export async function serve(open) {
  const job = JSON.parse(process.argv[2]);
  let [solver, request] = [];
  for await (const line of createInterface({ input: process.stdin })) {
    const { members, setting } = JSON.parse(line);
    if (line !== request) {
      await solver?.close();
      solver = await open(job, members, setting);
      if (members > job.checked) await solver.solve();
      request = line;
    }
    const started = performance.now();
    const all = await solver.solve();
    const seconds = (performance.now() - started) / 1000;
    const stride = (members - 1) / (job.checked - 1);
    const columns = all.map((column) => Array.from({ length: job.checked }, (_, i) => column[i * stride]));
    console.log(JSON.stringify({ seconds, columns }));
  }
  await solver?.close();
  process.exit(0);
}
