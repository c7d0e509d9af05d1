import type { Backend, Runner } from "../backends/backend.js";
import { workOf } from "../kernel/program.js";
import { compiled } from "../simulation/compiled.js";
import { decode } from "../simulation/host/decode.js";
import type { KernelCall } from "../simulation/host/kernel-call.js";
import { batchFor, kernelCall, recordRowsFrom } from "../simulation/host/kernel-call.js";
import type { Members } from "../simulation/host/member-inputs.js";
import type { Outcome } from "../simulation/host/outcome.js";
import { replayJob } from "../simulation/host/replay-job.js";
import type { ReplayBatch } from "../simulation/host/task.js";
import type { Settings, Simulation } from "../simulation/simulation.js";
import { needsCompensation } from "./single-precision.js";

/** A simulation compiled for one back end. */
export interface Engine {
  readonly onGpu: boolean;
  readonly concurrency: number;
  /** In one pass of one member, at most. */
  readonly operations: number;
  /** The members to put in a batch that begins with member `first`; 0 if even one is too many. */
  batchSize(first: number, members: number, wanted?: number, levels?: number): number;
  solve(members: Members, signal?: AbortSignal, settings?: Settings): Promise<Outcome>;
  /** How threads can solve members in place of `solve`, with the simulation's own settings. Undefined if they cannot. */
  offloading(): Offloading | undefined;
}

export type Offloading = Runner["offloading"] & { readonly call: KernelCall };

/** Rows of results in one batch, which bounds the memory that they take. */
const MOST_ROWS = 2 ** 18;

/** `labels` is the dictionary of the `solver` column. */
export async function loadEngine(
  simulation: Simulation,
  backend: Backend,
  labels: readonly string[] = [],
): Promise<Engine> {
  const { precision, device } = backend;
  const { recording } = simulation;
  const target = { precision, compensated: precision.name === "f32" && needsCompensation(simulation) };
  const { built, program } = compiled(simulation, target, backend);
  const runner = await backend.load(program);
  const solver = labels.indexOf(`${simulation.method.name}/${device.backend}/${precision.name}`);
  const callWith = (settings: Settings): KernelCall =>
    kernelCall(simulation, built, target, settings, solver);
  const own = callWith(simulation.settings);

  return {
    onGpu: device.backend === "gpu",
    concurrency: runner.concurrency,
    operations: workOf(program).pass.operations,
    batchSize(first, members, wanted, levels = 1) {
      const rows = recordRowsFrom(own, first);
      const size = Math.min(
        wanted ?? Math.min(runner.preferredBatch(members, rows * levels), Math.ceil(MOST_ROWS / levels)),
        runner.largestBatch(rows),
        members - first,
      );
      return rows > 0 && recording ? Math.min(size, recording.members - first) : size;
    },
    async solve(members, signal, settings = simulation.settings) {
      const call = settings === simulation.settings ? own : callWith(settings);
      const batch: ReplayBatch = {
        ...batchFor(call, members),
        replay: replayJob(simulation, built, members, settings),
      };
      return decode(await runner.run(batch, signal), members, call.decoding);
    },
    offloading: () => (simulation.hostIntegrator ? undefined : { ...runner.offloading, call: own }),
  };
}
