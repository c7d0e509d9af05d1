// Lets every URDF in a folder go for 0.1 s at default settings, and counts what runs and what is refused.
//   node scripts/survey-robots.js [FOLDER] [--only PATTERN] [--floating]
// The folder defaults to that of example-robot-data. The exit status is 1 if a robot neither runs nor is refused.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { exampleRobots } from "./example-robots.js";

const MAIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const [SLOW_SECONDS, MOST_SECONDS] = [10, 120];
const REFUSED = 2;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: "string", default: "" }, floating: { type: "boolean" } },
});
const folder = positionals[0] ?? exampleRobots();
if (!folder) throw new Error("Name a folder, or install .ci/requirements.txt into .venv.");
const files = readdirSync(folder, { recursive: true })
  .filter((file) => file.endsWith(".urdf") && new RegExp(values.only).test(file))
  .sort();

function attempt(file, scratch) {
  const urdf = { file: resolve(folder, file), base: values.floating ? "floating" : "fixed" };
  const study = { model: { kind: "multibody", urdf }, time: { end: 0.1 }, outputs: { total: "energy" } };
  writeFileSync(join(scratch, "study.json"), JSON.stringify(study));
  const { status, stdout, stderr, error } = spawnSync(
    process.execPath,
    [MAIN, "run", "study.json", "--force", "--json", "--quiet"],
    {
      cwd: scratch,
      encoding: "utf8",
      timeout: 1000 * MOST_SECONDS,
      killSignal: "SIGKILL",
      maxBuffer: 1e8,
    },
  );
  const messages = `${stderr}${error?.message ?? ""}`.replaceAll(`${resolve(folder)}/`, "").trim();
  if (status === REFUSED) return { outcome: "refused", messages };
  return {
    outcome: status === 0 && JSON.parse(stdout).statistics[0].count === 1 ? "ran" : "failed",
    messages,
  };
}

const counts = { ran: 0, refused: 0, failed: 0 };
const slow = [];
const scratch = mkdtempSync(join(tmpdir(), "holonom-"));
try {
  for (const file of files) {
    const began = performance.now();
    const { outcome, messages } = attempt(file, scratch);
    const seconds = (performance.now() - began) / 1000;
    counts[outcome]++;
    if (seconds > SLOW_SECONDS) slow.push(file);
    console.log(`${outcome.padEnd(7)} ${seconds.toFixed(1).padStart(5)} s  ${file}`);
    if (messages) console.log(messages.replace(/^/gm, "    "));
  }
} finally {
  rmSync(scratch, { recursive: true });
}
console.log(
  `\n${files.length} files: ${counts.ran} ran, ${counts.refused} were refused, and ${counts.failed} failed.`,
);
if (slow.length > 0) console.log(`Over ${SLOW_SECONDS} s: ${slow.join(", ")}`);
process.exitCode = counts.failed > 0 ? 1 : 0;
