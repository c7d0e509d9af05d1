import type { Program } from "../../kernel/program.js";
import type { PackedBatch } from "../batch.js";
import { packReals } from "./packing.js";
import { type Shaders, uniformVectors } from "./print.js";

// Dawn does not define the GPUBufferUsage and GPUMapMode globals, so these are the specification's values.
const [MAP_READ, COPY_SRC, COPY_DST, UNIFORM, STORAGE] = [1, 4, 8, 64, 128];
const COMPUTE_STAGE = 4;
/** The words of `Batch` in shaders/frame.wgsl before its uniforms, of which the last is `listed`; and of `Flags` before its lists. */
const [HEADER_WORDS, FLAG_WORDS] = [8, 2];
const NO_LIST = 0xffffffff;

export interface Dispatch {
  readonly first: number;
  readonly end: number;
  readonly passes: number;
  /** The slices that went before. All but the first read the list that the last one wrote. */
  readonly slice: number;
}

/** The bindings of shaders/frame.wgsl, in order. */
const BINDINGS = {
  batch: "uniform",
  inputs: "read-only-storage",
  table: "read-only-storage",
  state: "storage",
  records: "storage",
  flags: "storage",
} as const;
type Name = keyof typeof BINDINGS | "staging";

export function bindingLayout(device: GPUDevice): GPUBindGroupLayout {
  const entries = Object.values(BINDINGS).map((type, binding) => ({
    binding,
    visibility: COMPUTE_STAGE,
    buffer: { type },
  }));
  return device.createBindGroupLayout({ entries });
}

/** The buffers of one batch in flight. They grow to fit and are reused by later batches. */
export class BatchBuffers {
  private count = 0;
  private readonly buffers = new Map<Name, GPUBuffer>();

  constructor(
    private readonly device: GPUDevice,
    private readonly layout: GPUBindGroupLayout,
  ) {}

  get(name: Name): GPUBuffer {
    return this.buffers.get(name) as GPUBuffer;
  }

  upload(program: Program, { numbers, columns, dialect }: Shaders, batch: PackedBatch): GPUBindGroup {
    const { words } = dialect;
    const header = new Float32Array(HEADER_WORDS + 4 * uniformVectors(program, dialect));
    this.count = batch.count;
    header.set(packReals([batch.uniforms], words), HEADER_WORDS);

    this.write("batch", header);
    this.write("inputs", batch.inputs);
    this.write("table", packReals([numbers, batch.table], words));
    this.reserve("flags", FLAG_WORDS + 2 * batch.count);
    this.write("flags", new Float32Array(FLAG_WORDS));
    this.reserve("state", words * columns * batch.count);
    this.reserve("records", words * program.recordWidth * batch.recordRows * batch.count);
    const entries = Object.keys(BINDINGS).map((name, binding) => ({
      binding,
      resource: { buffer: this.get(name as Name) },
    }));
    return this.device.createBindGroup({ layout: this.layout, entries });
  }

  /** Holds for what is submitted from now on. */
  aim({ first, end, passes, slice }: Dispatch): void {
    const { count } = this;
    const list = slice === 0 ? NO_LIST : count * ((slice + 1) % 2);
    this.device.queue.writeBuffer(
      this.get("batch"),
      0,
      Uint32Array.of(count, passes, 0, first, end, list, count * (slice % 2)),
    );
  }

  /** Makes the list that was written last the one to read. */
  beginSlice(encoder: GPUCommandEncoder): void {
    encoder.copyBufferToBuffer(this.get("flags"), 0, this.get("batch"), 4 * (HEADER_WORDS - 1), 4);
    encoder.clearBuffer(this.get("flags"), 0, 4);
  }

  /** The leading words of a buffer, once all that was submitted is done. */
  async download(name: Name, words: number): Promise<ArrayBuffer> {
    if (words === 0) return new ArrayBuffer(0);
    const encoder = this.device.createCommandEncoder();
    const staging = this.reserve("staging", words);
    encoder.copyBufferToBuffer(this.get(name), 0, staging, 0, 4 * words);
    this.device.queue.submit([encoder.finish()]);
    await staging.mapAsync(MAP_READ, 0, 4 * words);
    const copy = staging.getMappedRange(0, 4 * words).slice(0);
    staging.unmap();
    return copy;
  }

  private write(name: Name, data: Float32Array<ArrayBuffer>): void {
    const buffer = this.reserve(name, data.length);
    if (data.length > 0) this.device.queue.writeBuffer(buffer, 0, data);
  }

  private reserve(name: Name, words: number): GPUBuffer {
    const size = 4 * Math.max(words, 4);
    const old = this.buffers.get(name);
    if (old && old.size >= size) return old;
    old?.destroy();
    const usage = name === "staging" ? MAP_READ : name === "batch" ? UNIFORM : STORAGE | COPY_SRC;
    const buffer = this.device.createBuffer({ size, usage: usage | COPY_DST });
    this.buffers.set(name, buffer);
    return buffer;
  }
}
