import type { PhaseName, Program } from "../../kernel/program.js";
import type { OnDevice, Runner } from "../backend.js";
import type { Batch, BatchResult, PackedBatch, PackedResult } from "../batch.js";
import { BatchBuffers, type Dispatch } from "./buffers.js";
import type { TimedDispatch } from "./dispatch-plan.js";
import {
  type Allowance,
  type Footprint,
  firstAllowance,
  largestBatch,
  nextAllowance,
  preferredBatch,
  SHORTEST_SLICE,
  slicePasses,
  WORKGROUP_SIZE,
} from "./dispatch-plan.js";
import { packBatch, unpackResult } from "./packing.js";
import type { Shaders } from "./print.js";

/** Slices are submitted several at a time while they take less than this, since waiting for each would then show. */
const SHORT_SECONDS = 0.002;
const MOST_SLICES_AT_ONCE = 16;
/** The share of a batch that may end while it still counts as quiet. */
const FEW_ENDED = 1 / 16;

export interface Pipelines extends Record<PhaseName, GPUComputePipeline> {
  readonly layout: GPUBindGroupLayout;
}

export interface OpenDevice {
  readonly device: GPUDevice;
  readonly software: boolean;
  /** The devices that this run has lost before. */
  readonly losses: number;
  /** Throws if the device has reported an error or was lost. */
  check(): void;
}

/** A batch on the device. */
interface Running {
  readonly count: number;
  readonly buffers: BatchBuffers;
  readonly bindings: GPUBindGroup;
  readonly signal: AbortSignal | undefined;
}

export class GpuRunner implements Runner {
  readonly concurrency = 2;
  private readonly idle: BatchBuffers[] = [];
  private readonly allowances: Partial<Record<PhaseName, Allowance>> = {};
  /** The passes within which hardly a member of the last batch ended. */
  private quiet = 0;

  constructor(
    private readonly open: OpenDevice,
    private readonly program: Program,
    private readonly shaders: Shaders,
    private readonly pipelines: Pipelines,
  ) {}

  preferredBatch(_members: number, recordRows: number): number {
    return preferredBatch(
      this.open.device.limits,
      footprintOf(this.program, this.shaders, recordRows),
      this.open.software,
    );
  }

  largestBatch(recordRows: number): number {
    return largestBatch(this.open.device.limits, footprintOf(this.program, this.shaders, recordRows));
  }

  get offloading(): OnDevice {
    return {
      kind: "device",
      words: this.shaders.dialect.words,
      run: (batch, signal) => this.runPacked(batch, signal),
    };
  }

  async run(batch: Batch, signal?: AbortSignal): Promise<BatchResult> {
    const { words } = this.shaders.dialect;
    return unpackResult(await this.runPacked(packBatch(batch, words), signal), words);
  }

  private async runPacked(batch: PackedBatch, signal?: AbortSignal): Promise<PackedResult> {
    const { program, shaders } = this;
    const { count } = batch;
    const buffers = this.idle.pop() ?? new BatchBuffers(this.open.device, this.pipelines.layout);
    try {
      const running = { count, buffers, signal, bindings: buffers.upload(program, shaders, batch) };
      await this.advanceToEnd(running);
      await this.cover(running, "finish", count, { passes: 1, slice: 0 });
      const read = async (name: "state" | "records", columns: number): Promise<Float32Array> =>
        new Float32Array(await buffers.download(name, shaders.dialect.words * columns * count));
      const results = await read("state", program.results);
      return {
        stride: count,
        results,
        records: await read("records", program.recordWidth * batch.recordRows),
      };
    } finally {
      this.idle.push(buffers);
      // Errors are silent until asked for, and leave zeros that would pass for results.
      this.open.check();
    }
  }

  private async advanceToEnd(running: Running): Promise<void> {
    const { count, buffers } = running;
    const { beginAdvances, mostPasses } = this.shaders;
    let [slice, made, unfinished, quiet] = [0, 0, count, 0];
    // The slice that `begin` takes is always as long, since a driver may round its copy of the loop differently.
    if (beginAdvances) made = Math.floor(Math.min(SHORTEST_SLICE, mostPasses));
    await this.cover(running, "begin", count, { passes: Math.max(1, made), slice: 0 });
    if (beginAdvances) [slice, unfinished] = [1, await this.unfinishedIn(buffers)];

    for (let atOnce = 1; unfinished > 0; ) {
      if (unfinished >= (1 - FEW_ENDED) * count) quiet = made;
      const [started, before, madeBefore] = [performance.now(), unfinished, made];
      const allowance = this.allowance("advance", count);
      const slices = before > allowance.members ? 1 : atOnce;
      for (let k = 0; k < slices; k++) {
        const passes = Math.max(
          1,
          Math.floor(Math.min(slicePasses(made, this.quiet), allowance.passes, mostPasses)),
        );
        await this.cover(running, "advance", before, { passes, slice: slice++ });
        made += passes;
      }
      unfinished = await this.unfinishedIn(buffers);
      const seconds = (performance.now() - started) / 1000;
      atOnce = seconds < SHORT_SECONDS ? Math.min(2 * atOnce, MOST_SLICES_AT_ONCE) : Math.ceil(atOnce / 2);
      if (before <= allowance.members)
        this.learn("advance", {
          members: before,
          wanted: before,
          passes: made - madeBefore,
          seconds,
          wasBusy: 2 * unfinished > before,
        });
    }
    this.quiet = quiet;
  }

  /** Runs a phase for some members. If they take several dispatches, it waits for each and times it. */
  private async cover(
    running: Running,
    phase: PhaseName,
    wanted: number,
    work: Pick<Dispatch, "passes" | "slice">,
  ): Promise<void> {
    for (let first = 0, end = 0; first < wanted; first = end) {
      running.signal?.throwIfAborted();
      end = Math.min(first + this.allowance(phase, running.count).members, wanted);
      const started = performance.now();
      this.submit(running, phase, { ...work, first, end });
      if (end === wanted) return;
      await this.open.device.queue.onSubmittedWorkDone();
      this.open.check();
      const seconds = (performance.now() - started) / 1000;
      this.learn(phase, {
        members: end - first,
        wanted,
        passes: phase === "advance" ? work.passes : 1,
        seconds,
        wasBusy: true,
      });
    }
  }

  /** Watchdogs time a whole submission, so each dispatch has its own. */
  private submit({ buffers, bindings }: Running, phase: PhaseName, dispatch: Dispatch): void {
    const { device } = this.open;
    buffers.aim(dispatch);
    const encoder = device.createCommandEncoder();
    if (phase === "advance" && dispatch.first === 0) buffers.beginSlice(encoder);
    const pass = encoder.beginComputePass();
    pass.setPipeline(this.pipelines[phase]);
    pass.setBindGroup(0, bindings);
    pass.dispatchWorkgroups(Math.ceil((dispatch.end - dispatch.first) / WORKGROUP_SIZE));
    pass.end();
    device.queue.submit([encoder.finish()]);
  }

  private async unfinishedIn(buffers: BatchBuffers): Promise<number> {
    const [unfinished, cutShort] = new Uint32Array(await buffers.download("flags", 2));
    this.open.check();
    if (cutShort) throw new Error("The GPU driver cut a loop short. Run with --backend cpu.");
    return unfinished;
  }

  private allowance(phase: PhaseName, count: number): Allowance {
    const { operations, beginAdvances } = this.shaders;
    const firstSlice = phase === "begin" && beginAdvances ? SHORTEST_SLICE * operations.advance : 0;
    this.allowances[phase] ??= firstAllowance(operations[phase] + firstSlice, count, this.open.losses);
    return this.allowances[phase];
  }

  private learn(phase: PhaseName, timed: TimedDispatch): void {
    this.allowances[phase] = nextAllowance(this.allowance(phase, timed.wanted), timed, this.open.losses);
  }
}

export function footprintOf(
  { inputs, results, recordWidth }: Program,
  shaders: Shaders,
  recordRows: number,
): Footprint {
  const bytes = 4 * shaders.dialect.words;
  return {
    // Each member also has a place in two lists.
    stateBytes: bytes * Math.max(shaders.columns, 3),
    hostBytes: bytes * Math.max(inputs, results, recordWidth * recordRows),
    operationsPerPass: shaders.operations.advance,
  };
}
