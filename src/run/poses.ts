// Solves the nominal member and a few others again, for the points of the report's picture.

import type { Backend } from "../backends/backend.js";
import { openCpuBackend } from "../backends/cpu/backend.js";
import type { WorkerPool } from "../backends/cpu/pool.js";
import { STIFF } from "../kernel/status.js";
import { filled } from "../linalg/dense.js";
import { OverBudget } from "../model/budget.js";
import { coordinatesOf, type Drawing } from "../model/drawing.js";
import type { DrawingKey, PosePoint } from "../results/poses.js";
import type { Design } from "../sampling/design.js";
import { sampleMembers } from "../sampling/designs/members.js";
import type { Members } from "../simulation/host/member-inputs.js";
import type { Outcome, Records } from "../simulation/host/outcome.js";
import type { Simulation } from "../simulation/simulation.js";
import { STEPS_WORTH_SAVING } from "../simulation/stepping/stiffness-detector.js";
import type { Plan } from "../study/plan.js";
import { evaluator, paired, symbolsOf } from "../symbolic/graph.js";
import type { Counts } from "./counts.js";
import { type Engine, loadEngine } from "./engine.js";
import { implicitEngine } from "./fallback.js";

export interface Poses {
  readonly drawing: DrawingKey;
  readonly points: readonly PosePoint[];
}

/** A member that could not be assembled, or null for the nominal one; and the constraints that were not met. */
export interface Unassembled {
  readonly member: number | null;
  readonly constraints: readonly string[];
}

export function firstUnassembled({ culprits, firstFailures }: Counts): Unassembled | undefined {
  const member = firstFailures?.not_assembled?.member;
  return member === undefined ? undefined : { member, constraints: culprits };
}

const [MOST_FRAMES, FEWEST_FRAMES] = [120, 24];
const MOST_OTHERS = 6;
/** In all frames of all members. A large model gets fewer of both. */
const MOST_POINTS = 50_000;
/** The shares of the run that may be shown, from its start. A fast motion needs a short one. */
const SPANS = [1, 1 / 4, 1 / 16, 1 / 64];
/** A motion cannot be followed if its frames miss by this share of its range the middle between their neighbours. */
const ROUGHEST = 0.04;
/** Of one member, which bounds the time to about a second unless the model is very large. */
const MOST_OPERATIONS = 1e9;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

function chosenMembers({ spec, size }: Design, count: number): number[] {
  const isShuffled = ["sobol", "random", "latin-hypercube"].includes(spec.type ?? "");
  const members = filled(Math.min(count, size), (k) =>
    isShuffled || size <= count ? k : Math.floor(size * (((k + 1) * GOLDEN) % 1)),
  );
  return [...new Set(members)].sort((a, b) => a - b);
}

/** Row 0 is the nominal member. */
function withNominal(design: Design, others: readonly number[]): Members {
  const sampled = others.map((member) => sampleMembers(design, member, 1));
  return {
    count: 1 + others.length,
    indices: Float64Array.from([0, ...others]),
    parameters: design.nominal.map((value, k) =>
      Float64Array.from([value, ...sampled.map((columns) => columns[k][0])]),
    ),
  };
}

async function record(
  simulation: Simulation,
  members: Members,
  backend: Backend,
  signal?: AbortSignal,
): Promise<Outcome> {
  const solve = (engine: Engine, patient: boolean): Promise<Outcome> => {
    // With fewer steps, a member that the run did not find stiff could count as such, and cost a second compilation.
    const affordable = Math.max(Math.ceil(MOST_OPERATIONS / engine.operations), 2 * STEPS_WORTH_SAVING);
    const maxSteps = Math.min(simulation.settings.maxSteps, affordable);
    return engine.solve(members, signal, { ...simulation.settings, maxSteps, patient });
  };
  const load = (wanted: Simulation): Promise<Engine> => loadEngine(wanted, backend);
  const engine = await load(simulation);
  const outcome = await solve(engine, false);
  return outcome.status.includes(STIFF)
    ? solve((await implicitEngine(simulation, load)) ?? engine, true)
    : outcome;
}

/** The root mean square of the second differences, as a share of the range. `rows` are those of successive frames. */
function roughness({ values }: Records, rows: readonly number[]): number {
  let [range, worst] = [0, 0];
  for (const column of values) {
    const path = rows.map((row) => column[row]).filter(Number.isFinite);
    const misses = path.slice(2).map((x, k) => ((x + path[k]) / 2 - path[k + 1]) ** 2);
    range = Math.max(range, Math.max(...path) - Math.min(...path));
    worst = Math.max(worst, Math.sqrt(misses.reduce((a, b) => a + b, 0) / misses.length) || 0);
  }
  return worst / range || 0;
}

function pointsOf(
  { lines }: Drawing,
  member: number | null,
  t: number | null,
  valueAt: (k: number) => number,
): PosePoint[] {
  let next = 0;
  const take = (): number | null => {
    const value = valueAt(next++);
    return Number.isFinite(value) ? value : null;
  };
  return lines.flatMap(({ points }, line) =>
    points.map(() => ({ member, t, line, x: take(), y: take(), z: take() })),
  );
}

async function moving(
  plan: Plan,
  drawing: Drawing,
  backend: Backend,
  signal?: AbortSignal,
): Promise<PosePoint[]> {
  const { design, simulation, convergence } = plan;
  const values = coordinatesOf(drawing.lines);
  const room = MOST_POINTS / (values.length / 3);
  const frames = Math.floor(Math.min(Math.max(room, FEWEST_FRAMES), MOST_FRAMES));
  const others = chosenMembers(
    design,
    design.names.length > 0 ? Math.min(MOST_OTHERS, Math.max(0, Math.floor(room / frames) - 1)) : 0,
  );

  const { start, end } = simulation.schedule;
  const length = evaluator(paired(simulation.varied, design.nominal))(end) - start;
  const grids = SPANS.map(
    (span) => new Set(filled(frames + 1, (k) => start + Math.max(0, length) * ((span * k) / frames))),
  );
  const times = Float64Array.from(new Set(grids.flatMap((grid) => [...grid]))).sort();
  const recording = {
    names: values.map(() => ""),
    values,
    times,
    toEnd: false,
    members: Number.POSITIVE_INFINITY,
  };
  const solver = convergence?.reference ?? simulation;
  const settings = { ...solver.settings, maxSteps: Math.min(solver.settings.maxSteps, MOST_OPERATIONS) };
  const drawn = { ...simulation, ...solver, settings, levels: undefined, outputs: [], recording };
  const { records } = await record(drawn, withNominal(design, others), backend, signal);
  if (!records) return [];

  const rowsOn = (grid: ReadonlySet<number>, k: number): number[] =>
    filled(records.starts[k + 1] - records.starts[k], (i) => records.starts[k] + i).filter((row) =>
      grid.has(records.times[row]),
    );
  const leading = Math.max(
    0,
    [0, ...others].findIndex((_, k) => records.starts[k + 1] > records.starts[k]),
  );
  const isFit = (grid: ReadonlySet<number>): boolean => {
    const rows = rowsOn(grid, leading);
    return rows.length > frames / 4 && roughness(records, rows) < ROUGHEST;
  };
  const grid = grids.find(isFit) ?? grids[grids.length - 1];
  return [null, ...others].flatMap((member, k) =>
    rowsOn(grid, k).flatMap((row) =>
      pointsOf(drawing, member, records.times[row], (j) => records.values[j][row]),
    ),
  );
}

/** What assembly would have found, such as a multiplier, has no value in it. */
function asGiven({ simulation, design }: Plan, drawing: Drawing, member: number | null): PosePoint[] {
  const coordinates = drawing.given();
  const parameters =
    member === null ? design.nominal : sampleMembers(design, member, 1).map(([value]) => value);
  const value = evaluator([
    ...symbolsOf(coordinates).map((unknown) => [unknown, Number.NaN] as const),
    [simulation.problem.time, 0],
    ...paired(simulation.varied, parameters),
  ]);
  return pointsOf(drawing, member, null, (k) => value(coordinates[k]));
}

/** Undefined if there is nothing to draw. It runs in WebAssembly, since no build of native code would pay. */
export async function solvePoses(
  plan: Plan,
  pool: WorkerPool,
  unassembled: Unassembled | undefined,
  signal?: AbortSignal,
): Promise<Poses | undefined> {
  const drawing = plan.model.drawing();
  if (drawing.lines.length === 0) return undefined;
  const points = await moving(plan, drawing, openCpuBackend(pool), signal).catch((error: unknown) => {
    if (error instanceof OverBudget) return [];
    throw error;
  });
  const given = unassembled || points.length === 0 ? asGiven(plan, drawing, unassembled?.member ?? null) : [];
  return {
    drawing: {
      lines: drawing.lines.map(({ kind, name }) => ({ kind, name })),
      up: drawing.up,
      ...(unassembled && { unmet: unassembled.constraints }),
    },
    points: [...points, ...given],
  };
}
