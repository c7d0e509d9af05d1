import type { Program } from "../../kernel/program.js";
import type { PackedBatch } from "../batch.js";
import { packReals } from "./packing.js";
import { type Shaders, uniformVectors } from "./print.js";

// Dawn does not define the GPUBufferUsage and GPUMapMode globals, so these are the specification's values.
const [MAP_READ, COPY_SRC, COPY_DST, UNIFORM, STORAGE] = [1, 4, 8, 64, 128];
const COMPUTE_STAGE = 4;
const HEADER_WORDS = 4;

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
  private readonly buffers = new Map<Name, GPUBuffer>();

  constructor(
    private readonly device: GPUDevice,
    private readonly layout: GPUBindGroupLayout,
  ) {}

  get(name: Name): GPUBuffer {
    return this.buffers.get(name) as GPUBuffer;
  }

  upload(
    program: Program,
    { numbers, columns, dialect }: Shaders,
    batch: PackedBatch,
    budget: number,
  ): GPUBindGroup {
    const { words } = dialect;
    const header = new Float32Array(HEADER_WORDS + 4 * uniformVectors(program, dialect));
    new Uint32Array(header.buffer).set([batch.count, budget, 0]);
    header.set(packReals([batch.uniforms], words), HEADER_WORDS);

    this.write("batch", header);
    this.write("inputs", batch.inputs);
    this.write("table", packReals([numbers, batch.table], words));
    this.write("flags", new Float32Array(2));
    this.reserve("state", words * columns * batch.count);
    this.reserve("records", words * program.recordWidth * batch.recordRows * batch.count);
    const entries = Object.keys(BINDINGS).map((name, binding) => ({
      binding,
      resource: { buffer: this.get(name as Name) },
    }));
    return this.device.createBindGroup({ layout: this.layout, entries });
  }

  /** Submits the encoder's work, then gives the leading words of a buffer. */
  async download(encoder: GPUCommandEncoder, name: Name, words: number): Promise<ArrayBuffer> {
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
