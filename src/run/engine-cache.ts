import type { Backend } from "../backends/backend.js";
import type { WorkerPool } from "../backends/cpu/pool.js";
import { F64 } from "../kernel/precision.js";
import { RADAU5 } from "../methods/implicit/radau5.js";
import type { Simulation } from "../simulation/simulation.js";
import type { Plan } from "../study/plan.js";
import type { DeviceChoice } from "./device.js";
import { type Engine, loadEngine } from "./engine.js";
import { onRecoveringThreads, RecoverableBackend, recoveringEngine } from "./recovery.js";
import type { UsedDevice } from "./run-state.js";

/** The solvers that a study can come to use. They follow from the study alone, so every part of a run agrees. */
function solverLabels({ simulation, convergence }: Plan): string[] {
  const solvers = convergence ? [...convergence.levels, convergence.reference] : [simulation];
  const names = new Set([...solvers.map(({ method }) => method.name), RADAU5.name]);
  const labels = [...names].flatMap((name) =>
    ["cpu/f64", "gpu/f32", "gpu/f32x2"].map((device) => `${name}/${device}`),
  );
  return convergence ? [...labels, "exact"] : labels;
}

/** The back ends of a run, each opened when it is first needed. */
export class EngineCache {
  readonly labels: readonly string[];
  /** About fallbacks that could not be used. */
  readonly notices = new Set<string>();
  private readonly engines = new Map<string, Promise<Engine>>();
  private readonly backends: Readonly<Record<"cpu" | "gpu", RecoverableBackend>>;

  constructor(
    plan: Plan,
    private readonly choice: DeviceChoice,
  ) {
    this.labels = solverLabels(plan);
    const [open, openCpu] = [(losses: number) => choice.open(losses), () => choice.openCpu()];
    this.backends = {
      cpu: new RecoverableBackend(openCpu),
      gpu: new RecoverableBackend(open, openCpu, choice.mayLeaveGpu),
    };
  }

  /** Opens the threads and the run's device. A failure is left to the engine that meets it. */
  async open(): Promise<void> {
    await Promise.allSettled([this.backends.cpu.backend, this.backends[this.choice.device.backend].backend]);
  }

  cpuBackend(): Promise<Backend> {
    return this.backends.cpu.backend;
  }

  /** The device that was chosen, or the CPU if that would do no work. */
  get device(): UsedDevice {
    const { choice } = this;
    const { device, precision, reason } = this.backends.gpu.wasRefused
      ? { device: choice.cpu, precision: F64, reason: "the GPU could not run the study" }
      : choice;
    return {
      ...device,
      precision: precision.name,
      reason,
      ...(device.backend === "cpu" && { code: choice.cpuCode.used }),
    };
  }

  /** Runs work that needs the CPU's threads, and again on new ones if a thread fails. */
  withThreads<T>(
    members: number,
    signal: AbortSignal,
    work: (pool: Pick<WorkerPool, "run">) => Promise<T>,
  ): Promise<T> {
    return onRecoveringThreads(this.backends.cpu, members, signal, work);
  }

  /** About devices that failed, and fallbacks. */
  get warnings(): string[] {
    return Object.values(this.backends)
      .flatMap(({ warnings }) => [...warnings])
      .concat([...this.notices]);
  }

  /** The engine for a simulation, which is compiled the first time that it is asked for. */
  engine(simulation: Simulation, wanted?: "cpu"): Promise<Engine> {
    const { method, recording } = simulation;
    const kind = method.cpuOnly ? "cpu" : (wanted ?? this.choice.device.backend);
    const key = [
      method.name,
      kind,
      recording !== undefined,
      simulation.options.fallback,
      simulation.settings.step === undefined,
      simulation.settings.scaleShare === undefined,
      simulation.variant,
    ].join();
    if (!this.engines.has(key))
      this.engines.set(
        key,
        recoveringEngine(this.backends[kind], (backend) => loadEngine(simulation, backend, this.labels)),
      );
    return this.engines.get(key) as Promise<Engine>;
  }

  async close(): Promise<void> {
    await Promise.allSettled(Object.values(this.backends).map((recoverable) => recoverable.close()));
  }
}
