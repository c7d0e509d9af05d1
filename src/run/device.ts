// Chooses where a study runs, and in what precision.

import type { Backend, Device } from "../backends/backend.js";
import { openCpuBackend } from "../backends/cpu/backend.js";
import { F32, F32X2, F64, type Precision } from "../kernel/precision.js";
import type { Plan } from "../study/plan.js";
import type { AdapterChoice, AdapterSearch, Platform } from "../study/platform.js";
import { assignmentWarnings, loadingProblem, matchingAdapter, refuse } from "./adapter.js";
import { type CPU_CODES, CpuCode } from "./cpu-code.js";
import { refusalIn } from "./single-precision.js";

export const BACKENDS = ["auto", "gpu", "cpu"] as const;
export const PRECISIONS = ["auto", "f32", "f32x2", "f64"] as const;

export interface DeviceOptions {
  /** `auto` takes a hardware GPU if there is one, else the CPU. `gpu` also accepts a software adapter. */
  readonly backend?: (typeof BACKENDS)[number];
  readonly precision?: (typeof PRECISIONS)[number];
  /** The number of the adapter to use in the list of `holonom devices`, or part of its description. */
  readonly adapter?: string;
  /** CPU threads; by default, one for each core. */
  readonly threads?: number;
  /** `auto` moves from WebAssembly to native code once a C compiler has built it; `native` waits for that. */
  readonly cpuCode?: (typeof CPU_CODES)[number];
}

export interface DeviceChoice {
  readonly device: Device;
  readonly cpu: Device;
  readonly precision: Precision;
  /** Why this device, as in "no hardware GPU was found". */
  readonly reason: string;
  readonly warnings: readonly string[];
  /** Whether the CPU takes over from a GPU that will not do the work. */
  readonly mayLeaveGpu: boolean;
  readonly cpuCode: CpuCode;
  /** `losses` counts the devices that the run has lost. */
  open(losses?: number): Promise<Backend>;
  openCpu(): Promise<Backend>;
}

export async function chooseDevice(
  plan: Plan,
  options: DeviceOptions,
  platform: Platform,
): Promise<DeviceChoice> {
  const { backend = "auto", precision = "auto", adapter, threads } = options;
  const cpuCode = new CpuCode(options.cpuCode ?? "auto", platform);
  const openCpu = async (): Promise<Backend> =>
    openCpuBackend(platform.startThreads(threads), cpuCode.choice());
  const processor: Device = { backend: "cpu", description: platform.describeCpu(threads), software: false };
  const cpu = (reason: string, warnings: string[] = []): DeviceChoice => ({
    device: processor,
    cpu: processor,
    precision: F64,
    reason,
    warnings,
    mayLeaveGpu: false,
    cpuCode,
    open: openCpu,
    openCpu,
  });

  const { method } = plan.simulation;
  if (plan.convergence?.levels.every((level) => level.method.cpuOnly) ?? method.cpuOnly)
    return cpu(`${method.name} runs only on the CPU`);
  const needsPairs =
    precision === "auto"
      ? plan.convergence !== undefined || refusalIn(F32, plan) !== undefined
      : precision === "f32x2";
  const arithmetic = needsPairs ? F32X2 : F32;
  const gpu = (search: AdapterSearch, chosen: AdapterChoice, isAsked: boolean): DeviceChoice => ({
    device: chosen.device,
    cpu: processor,
    precision: arithmetic,
    reason: isAsked ? "it was asked for" : "it is a hardware GPU",
    warnings: assignmentWarnings(search, chosen, adapter !== undefined),
    mayLeaveGpu: !isAsked,
    cpuCode,
    open: (losses) => chosen.open(arithmetic, { losses }),
    openCpu,
  });
  const refusal = refusalIn(arithmetic, plan);
  if (precision === arithmetic.name && refusal) throw refusal;
  if (backend === "cpu") {
    if (precision !== "auto" && precision !== "f64")
      throw refuse(
        `--precision ${precision} is for the GPU.`,
        "The CPU computes in f64. Remove the option, or use --backend gpu.",
      );
    if (adapter !== undefined) throw refuse("--adapter is for the GPU.", "Remove it, or use --backend gpu.");
    return cpu("it was asked for");
  }
  if (backend === "gpu" || adapter !== undefined) {
    if (precision === "f64") throw refuse("WebGPU has no f64.", "Use --backend cpu.");
    if (refusal) throw refusal;
    const search = await platform.findAdapters(false);
    return gpu(search, matchingAdapter(search, adapter), true);
  }
  if (precision === "f64" || refusal) return cpu("the study needs f64");
  if (plan.study.model.kind === "formula") return cpu("a formula takes less time than sending it to a GPU");
  const search = await platform.findAdapters(true);
  if (search.adapters.length > 0) return gpu(search, search.adapters[0], false);
  return search.problem
    ? cpu("WebGPU could not be loaded", [loadingProblem(search.problem)])
    : cpu("no hardware GPU was found");
}
