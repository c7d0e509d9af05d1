import { F32 } from "../../kernel/precision.js";
import { PHASES } from "../../kernel/program.js";
import type { Backend, Device } from "../backend.js";
import { bindingLayout } from "./buffers.js";
import { printWgsl } from "./print.js";
import { GpuRunner } from "./runner.js";
import { softwareShaders } from "./software.js";

/** llvmpipe does not call itself a fallback adapter, so names count too. */
const SOFTWARE = /llvmpipe|lavapipe|softpipe|swiftshader|basic render|\bwarp\b/i;

export function describeAdapter({ info }: GPUAdapter): Device {
  const description =
    [info.vendor, info.device, info.description].filter(Boolean).join(" ") || "unnamed adapter";
  return { backend: "gpu", description, software: info.isFallbackAdapter || SOFTWARE.test(description) };
}

/** The texts of the files in shaders/. */
export interface ShaderFiles {
  readonly frame: string;
  readonly interpreter: string;
}

export async function openGpuBackend(
  adapter: GPUAdapter,
  { frame, interpreter }: ShaderFiles,
): Promise<Backend> {
  const described = describeAdapter(adapter);
  const device = await adapter.requestDevice();
  let failure: string | undefined;
  let broken = false;
  device.onuncapturederror = ({ error }) => {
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

  return {
    device: described,
    precision: F32,
    // Shader compilers fuse by themselves.
    fused: false,
    isBroken: () => broken,

    async load(program) {
      const layout = bindingLayout(device);
      const shaders = described.software
        ? softwareShaders(program, frame, interpreter)
        : printWgsl(program, frame);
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
        device,
        program,
        shaders,
        { layout, begin, advance, finish },
        described.software,
        checkDevice,
      );
    },

    async close() {
      if (!failure) await device.queue.onSubmittedWorkDone();
      device.destroy();
    },
  };
}
