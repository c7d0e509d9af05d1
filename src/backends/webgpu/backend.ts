import { F32, type Precision } from "../../kernel/precision.js";
import { PHASES } from "../../kernel/program.js";
import type { Backend, Device } from "../backend.js";
import { bindingLayout } from "./buffers.js";
import { type Dialect, PAIR_FORMS, type PairForm, pairs, type ShaderFiles, single } from "./dialect.js";
import { LARGEST_BUFFER } from "./dispatch-plan.js";
import { printWgsl } from "./print.js";
import { GpuRunner } from "./runner.js";
import { passesSelfTest } from "./self-test.js";
import { softwareShaders } from "./software.js";

/** llvmpipe does not call itself a fallback adapter, so names count too. */
const SOFTWARE = /llvmpipe|lavapipe|softpipe|swiftshader|basic.render|\bwarp\b/i;

export function describeAdapter({ info }: GPUAdapter): Device {
  const description =
    [info.vendor, info.device, info.description].filter(Boolean).join(" ") || "unnamed adapter";
  return {
    backend: "gpu",
    description,
    software: info.isFallbackAdapter || SOFTWARE.test(`${description} ${info.architecture}`),
  };
}

export interface GpuBackend extends Backend {
  /** The form of f32x2 that passed the self-test. */
  readonly form?: PairForm;
}

export interface GpuOptions {
  /** The forms of f32x2 to try, in order. */
  readonly forms?: readonly PairForm[];
  /** The devices that the run has lost before this one. */
  readonly losses?: number;
  /** Give a software adapter the shaders and the self-test that hardware gets, however long they take to compile. */
  readonly asHardware?: boolean;
}

export async function openGpuBackend(
  adapter: GPUAdapter,
  files: ShaderFiles,
  precision: Precision,
  { forms = PAIR_FORMS, losses = 0, asHardware = false }: GpuOptions = {},
): Promise<GpuBackend> {
  const described = describeAdapter(adapter);
  // A device has only the default limits unless it asks. Those are enough where its memory is the host's.
  const larger = (["maxStorageBufferBindingSize", "maxBufferSize"] as const).map((name) => [
    name,
    Math.min(adapter.limits[name], LARGEST_BUFFER),
  ]);
  const device = await adapter.requestDevice({
    requiredLimits: described.software ? {} : Object.fromEntries(larger),
  });
  let failure: string | undefined;
  let broken = false;
  device.onuncapturederror = (event) => {
    const { error } = event;
    // Dawn would print it on stdout.
    event.preventDefault();
    broken ||= /OutOfMemory|Internal/.test(error.constructor.name);
    failure ??= `reported an error: ${error.message}`;
  };
  device.lost.then(({ message }) => {
    broken = true;
    failure ??= `was lost: ${message}`;
  });
  const checkDevice = (): void => {
    if (failure) throw new Error(`The GPU ${failure}\n  Try a smaller --batch-size, or --backend cpu.`);
  };

  const backendFor = (dialect: Dialect): Backend => ({
    device: described,
    precision: dialect.precision,
    // Shader compilers fuse by themselves.
    fused: false,
    isBroken: () => broken,

    async load(program) {
      const layout = bindingLayout(device);
      const shaders =
        described.software && !asHardware
          ? softwareShaders(program, dialect, files.interpreter)
          : printWgsl(program, dialect);
      const [begin, advance, finish] = await Promise.all(
        PHASES.map(async (phase) => {
          const module = device.createShaderModule({ code: shaders.code[phase] });
          const error = (await module.getCompilationInfo()).messages.find(({ type }) => type === "error");
          if (error)
            throw new Error(
              `The ${phase} shader did not compile, at line ${error.lineNum}: ${error.message}`,
            );
          return device.createComputePipelineAsync({
            layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
            compute: { module, entryPoint: "main" },
          });
        }),
      );
      return new GpuRunner(
        { device, software: described.software, losses, check: checkDevice },
        program,
        shaders,
        { layout, begin, advance, finish },
      );
    },

    async close() {
      if (!failure) await device.queue.onSubmittedWorkDone();
      device.destroy();
    },
  });

  try {
    // The tests of this project cover the software adapters in f32.
    if (precision === F32 && described.software && !asHardware) return backendFor(single(files));
    for (const form of precision === F32 ? [undefined] : forms) {
      const backend = backendFor(form ? pairs(files, form) : single(files));
      if (await passesSelfTest(backend.load, precision)) return { ...backend, form };
    }
    throw new Error(
      `This GPU fails the self-test of ${precision.name}.\n  Use --backend cpu${precision === F32 ? "" : ", or --precision f32"}.`,
    );
  } catch (error) {
    device.destroy();
    throw error;
  }
}
