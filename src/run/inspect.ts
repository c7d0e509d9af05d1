// What `holonom check` says of a study.

import { openCpuBackend } from "../backends/cpu/backend.js";
import type { CpuTask } from "../backends/cpu/task.js";
import { F64 } from "../kernel/precision.js";
import { workOf } from "../kernel/program.js";
import { isSuccess } from "../kernel/status.js";
import { compiled } from "../simulation/compiled.js";
import { runTask } from "../simulation/host/task.js";
import type { Simulation } from "../simulation/simulation.js";
import { rowsUntil } from "../simulation/stepping/ticks.js";
import type { Plan } from "../study/plan.js";
import { mostStoredMembers } from "../study/size.js";
import { analyseSwitching } from "../switching/switching.js";
import { constant } from "../symbolic/expr.js";
import { countsOf } from "./counts.js";
import { diagnoseStart } from "./diagnosis/diagnose.js";
import { loadEngine } from "./engine.js";
import { firstUnassembled } from "./poses.js";
import { StatusCounts } from "./status-counts.js";

/** The bytes that the tables take, at most. */
export function resultBytes({ simulation, design, study }: Plan): number {
  const { varied, outputs, recording, schedule } = simulation;
  const stored = mostStoredMembers(design, study);
  const members = stored * (8 * (varied.length + outputs.length + 6) + 2);
  if (!recording) return members;
  const rows = Math.min(stored, recording.members) * rowsUntil(recording, schedule.latestEnd, schedule.start);
  return members + rows * 8 * (recording.values.length + 2);
}

/** The arithmetic in one attempt at a step, if every loop in it runs to its limit. */
export function operationsPerStep({ simulation }: Plan): number {
  const bare = {
    ...simulation,
    outputs: simulation.outputs.filter(({ form }) => form === "final"),
    stop: undefined,
    recording: undefined,
  };
  // A limit on the steps keeps cheap ones from being taken many at a time.
  const { program } = compiled(
    { ...bare, settings: { ...bare.settings, maxSteps: 1 } },
    { precision: F64, compensated: false },
    { longestUnrolled: Number.POSITIVE_INFINITY },
  );
  return workOf(program).pass.operations;
}

/** Assembles the member with central parameter values, on this thread. */
export async function assembleNominal({
  simulation,
  design,
}: Plan): Promise<{ shift: number; warnings: string[]; unmet?: readonly string[] }> {
  const { start } = simulation.schedule;
  const schedule = { start, end: constant(start), latestEnd: start, breakpoints: [] };
  const bare = { ...simulation, schedule, outputs: [], stop: undefined, recording: undefined };
  const backend = openCpuBackend({
    threads: 1,
    description: "",
    run: async <Result>(task: object) => (await runTask(task as CpuTask)) as Result,
    close: async () => {},
  });
  const members = {
    count: 1,
    indices: Float64Array.of(0),
    parameters: design.nominal.map((value) => Float64Array.of(value)),
  };
  const outcome = await (await loadEngine(bare, backend)).solve(members);
  const statusCounts = new StatusCounts(bare);
  statusCounts.add(countsOf({ members, outcome }, statusCounts.counting));
  const load = (probe: Simulation) => loadEngine(probe, backend);
  const findings = await diagnoseStart(bare, members, statusCounts.counts, load);
  const warnings = statusCounts
    .warnings(findings)
    .map((text) => text.replace(/^1 member ended as (\w+) \(.*?\)/, "The nominal member is $1 at the start"));
  return {
    shift: isSuccess(outcome.status[0]) ? outcome.shift[0] : Number.NaN,
    warnings,
    unmet: firstUnassembled(statusCounts.counts)?.constraints,
  };
}

/** The switches and narrow features that were found, the events and the tables; each only if there are any. */
export function switchingFacts({ simulation }: Plan): [label: string, names: string[]][] {
  const { switches, breakpoints, features } = analyseSwitching(simulation, true, F64);
  const facts = {
    switches: [...breakpoints, ...switches],
    "can slide": switches.filter(({ sliding }) => sliding),
    narrow: features.filter(({ periodic }) => !periodic),
    events: simulation.events,
    tables: simulation.tables,
  };
  return Object.entries(facts)
    .filter(([, found]) => found.length > 0)
    .map(([label, found]) => [label, [...new Set(found.map(({ name }) => name))]]);
}
