// npm run bench -- [benchmarks] [cases, variants and rivals] [options]. See docs/performance.md.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { BENCHMARKS } from "./benchmarks/registry.js";
import { ROOT } from "./harness/files.js";
import { describeMachine } from "./harness/machine.js";
import { type Entry, ratesOf, readResults, saveResults, speedsOf, type Timing } from "./harness/results.js";
import { chosen, type Session } from "./harness/task.js";
import { spread } from "./manual/format.js";
import { generatedPages } from "./manual/pages.js";

const describe = (timing: Timing): string =>
  `${timing.name}${timing.candidate ? ` (${timing.candidate})` : ""}: ${spread(ratesOf(timing))} a second`;

function report(entries: readonly Entry[]): void {
  for (const line of new Set(entries.map(({ subject }) => describe(subject)))) console.log(`  ${line}`);
  for (const entry of entries)
    if (entry.rival) console.log(`  ${spread(speedsOf(entry))} times ${describe(entry.rival)}`);
}

function leaveOut(name: string, reason: unknown): void {
  console.error(`  ${name} was not measured: ${reason instanceof Error ? reason.message : reason}`);
  process.exitCode = 1;
}

async function measure(words: readonly string[], session: Session): Promise<void> {
  const named = Object.keys(BENCHMARKS).filter((name) => words.includes(name));
  const tasks = [];
  for (const benchmark of named.length > 0 ? named : Object.keys(BENCHMARKS))
    tasks.push(...(await BENCHMARKS[benchmark]()).map((task) => ({ ...task, benchmark })));
  const machine = describeMachine();
  for (const task of chosen(
    tasks,
    words.filter((word) => !named.includes(word)),
  )) {
    const { benchmark, case: name, variant } = task;
    const started = performance.now();
    console.log([benchmark, name, variant].filter(Boolean).join(" "));
    try {
      const date = new Date().toISOString();
      const earlier = readResults(benchmark).filter(
        (entry) => entry.case === name && entry.variant === variant,
      );
      const measured = await task.measure(task.rivals, session, earlier);
      const entries = measured.map((found) => ({ case: name, variant, date, machine, ...found }));
      saveResults(benchmark, entries);
      report(entries);
      console.log(`  That took ${Math.round((performance.now() - started) / 1000)} s.`);
    } catch (reason) {
      leaveOut(name, reason);
    }
  }
}

try {
  const { positionals, values } = parseArgs({
    allowPositionals: true,
    options: {
      retune: { type: "boolean", default: false },
      stretch: { type: "string", default: "1" },
      against: { type: "string", default: "23aac90" },
    },
  });
  const stretch = Number(values.stretch);
  if (!(stretch > 0 && Number.isFinite(stretch))) throw new Error("--stretch takes a positive number.");
  if (positionals.join() !== "tables") await measure(positionals, { ...values, stretch, leaveOut });
  for (const [page, text] of Object.entries(generatedPages())) writeFileSync(join(ROOT, page), text);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 2;
}
