import type { PhaseName, Program } from "../../kernel/program.js";
import type { OnDevice, Runner } from "../backend.js";
import type { Batch, BatchResult, PackedBatch, PackedResult } from "../batch.js";
import { BatchBuffers } from "./buffers.js";
import { packBatch, unpackResult } from "./packing.js";
import type { Shaders } from "./print.js";

const WORKGROUP_SIZE = 64;
/** A fraction of a second on a weak GPU; Windows resets one that is busy for two. */
const OPERATIONS_PER_DISPATCH = 1e10;
/** Fewer members than this finish no sooner, since they run side by side. */
const PARALLEL_MEMBERS = 1024;
/** Passes a slice should make, for loading and storing the state not to matter. */
const WORTHWHILE_BUDGET = 16;
const MOST_SLICES_PER_SUBMIT = 16;
/** Bounds the host's memory as well as the device's. */
const LARGEST_BUFFER = 128 * 2 ** 20;

export interface Pipelines extends Record<PhaseName, GPUComputePipeline> {
  readonly layout: GPUBindGroupLayout;
}

export class GpuRunner implements Runner {
  readonly concurrency = 2;
  private readonly idle: BatchBuffers[] = [];

  constructor(
    private readonly device: GPUDevice,
    private readonly program: Program,
    private readonly shaders: Shaders,
    private readonly pipelines: Pipelines,
    private readonly software: boolean,
    /** Throws if the device has reported an error or was lost. */
    private readonly checkDevice: () => void,
  ) {}

  preferredBatch(_members: number, recordRows: number): number {
    const affordable = Math.min(
      OPERATIONS_PER_DISPATCH / (WORTHWHILE_BUDGET * this.shaders.operationsPerPass),
      this.largestBatch(recordRows) / 4,
    );
    const workgroups = Math.ceil(Math.min(this.software ? 2 ** 16 : 2 ** 18, affordable) / WORKGROUP_SIZE);
    return workgroups * WORKGROUP_SIZE;
  }

  largestBatch(recordRows: number): number {
    const { limits } = this.device;
    const { inputs, recordWidth } = this.program;
    const bytes = Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize, LARGEST_BUFFER);
    const members = Math.floor(
      bytes /
        (4 * this.shaders.dialect.words * Math.max(this.shaders.columns, inputs, recordWidth * recordRows)),
    );
    return Math.min(members, limits.maxComputeWorkgroupsPerDimension * WORKGROUP_SIZE);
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
    const buffers = this.idle.pop() ?? new BatchBuffers(this.device, this.pipelines.layout);
    try {
      return await this.runIn(buffers, batch, signal);
    } finally {
      this.idle.push(buffers);
      // Errors are silent until asked for, and leave zeros that would pass for results.
      this.checkDevice();
    }
  }

  private async runIn(
    buffers: BatchBuffers,
    batch: PackedBatch,
    signal?: AbortSignal,
  ): Promise<PackedResult> {
    const { device, program } = this;
    const affordable =
      OPERATIONS_PER_DISPATCH / (this.shaders.operationsPerPass * Math.max(batch.count, PARALLEL_MEMBERS));
    const budget = Math.max(1, Math.floor(Math.min(affordable, this.shaders.mostPasses)));
    const bindings = buffers.upload(program, this.shaders, batch, budget);

    const dispatched = (phase: PhaseName): GPUCommandEncoder => {
      const encoder = device.createCommandEncoder();
      encoder.clearBuffer(buffers.get("flags"), 0, 4);
      const pass = encoder.beginComputePass();
      pass.setPipeline(this.pipelines[phase]);
      pass.setBindGroup(0, bindings);
      pass.dispatchWorkgroups(Math.ceil(batch.count / WORKGROUP_SIZE));
      pass.end();
      return encoder;
    };
    // Watchdogs time a whole submission, so each slice has its own.
    const submit = (phase: PhaseName): void => device.queue.submit([dispatched(phase).finish()]);

    const { beginAdvances } = this.shaders;
    if (!beginAdvances) submit("begin");
    for (
      let slices = 1, unfinished = true;
      unfinished;
      slices = Math.min(2 * slices, MOST_SLICES_PER_SUBMIT)
    ) {
      signal?.throwIfAborted();
      for (let i = 1; i < slices; i++) submit("advance");
      const last = dispatched(beginAdvances && slices === 1 ? "begin" : "advance");
      const flags = new Uint32Array(await buffers.download(last, "flags", 2));
      this.checkDevice();
      if (flags[1]) throw new Error("The GPU driver cut a loop short. Run with --backend cpu.");
      unfinished = flags[0] !== 0;
    }

    const { words } = this.shaders.dialect;
    const read = async (
      encoder: GPUCommandEncoder,
      name: "state" | "records",
      columns: number,
    ): Promise<Float32Array> =>
      new Float32Array(
        columns > 0
          ? await buffers.download(encoder, name, words * columns * batch.count)
          : new ArrayBuffer(0),
      );
    const results = await read(dispatched("finish"), "state", program.results);
    const records = await read(
      device.createCommandEncoder(),
      "records",
      program.recordWidth * batch.recordRows,
    );
    return { stride: batch.count, results, records };
  }
}
