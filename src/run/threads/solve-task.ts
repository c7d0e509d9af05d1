// The main thread's side of one task: it passes the batches to and fro until they are finished.

import { recordRowsFrom } from "../../simulation/host/kernel-call.js";
import { noCounts } from "../counts.js";
import type { Offloading } from "../engine.js";
import type { EngineCache } from "../engine-cache.js";
import type { Ensemble } from "../ensemble.js";
import { largeBuffersIn } from "./buffers.js";
import type { BatchStage, Finished, Job, MembersTask, Planned, TaskState } from "./task.js";

export class TaskSolver {
  /** The batches on the GPU, which has room for only a few. */
  private readonly onDevice: Promise<unknown>[];

  /** They go to a thread with the next task. */
  readonly spares: ArrayBuffer[] = [];

  constructor(
    private readonly job: Job,
    private readonly ensemble: Ensemble,
    private readonly engineCache: EngineCache,
    private readonly signal: AbortSignal,
  ) {
    this.onDevice = Array.from({ length: ensemble.concurrency }, () => Promise.resolve());
  }

  /** `planned` is called again if a thread dies, since the batches die with it. */
  solve(planned: () => Planned[], members: number, room: number): Promise<Finished> {
    const { job, signal } = this;
    return this.engineCache.withThreads(members, signal, async (pool) => {
      const offloading = this.ensemble.offloading();
      const post = (state: TaskState, kernel?: MembersTask["kernel"]): Promise<TaskState> => {
        const spares = this.spares.splice(0);
        return pool.run({ job, kernel, state, spares } satisfies MembersTask, signal, [
          ...largeBuffersIn(state),
          ...spares,
        ]);
      };
      const onGpu =
        offloading?.kind === "device" ? { call: offloading.call, words: offloading.words } : undefined;

      const batches = planned();
      const start = {
        finished: { counts: noCounts(job.counting), pieces: [], rows: [], checksums: new Map(), room },
        batches,
      };
      let state = await (offloading?.kind === "thread"
        ? offloading.withCode(recordRowsFrom(offloading.call, batches[0].first), (code) =>
            post(start, { call: offloading.call, code }),
          )
        : post(start, onGpu));
      while (state.batches.length > 0) {
        const helped = await Promise.all(state.batches.map((batch) => this.help(batch, offloading)));
        state = await post({ ...state, batches: helped }, onGpu);
      }
      return state.finished;
    });
  }

  private async help(batch: BatchStage, offloading: Offloading | undefined): Promise<BatchStage> {
    const { ensemble, signal } = this;
    if (batch.stage === "failing")
      return {
        ...batch,
        mended: await ensemble.fallback?.mend(batch.retried.members, batch.retried.outcome, signal),
      };
    if (batch.stage !== "sampled") return batch;
    const { members, inputs } = batch;
    return this.inTurn(async () => {
      if (inputs && offloading?.kind === "device" && ensemble.offloading()) {
        const { call } = offloading;
        const { uniforms, table } = call.arguments;
        const packed = {
          count: members.count,
          inputs,
          uniforms,
          table,
          recordRows: recordRowsFrom(call, members.indices[0]),
        };
        // `solve` meets any failure again, and knows what to do about it.
        const result = await offloading.run(packed, signal).catch(() => undefined);
        if (result) return { stage: "run", members, result };
      }
      return { stage: "solved", ...(await ensemble.solve(members, signal)) };
    });
  }

  private inTurn(work: () => Promise<BatchStage>): Promise<BatchStage> {
    const done = (this.onDevice.shift() as Promise<unknown>).then(work);
    this.onDevice.push(
      done.then(
        () => {},
        () => {},
      ),
    );
    return done;
  }
}
