import { arraysIn } from "../kernel/arrays.js";
import { Builder, type KernelSource } from "../kernel/builder.js";
import type { Switching } from "../switching/switching.js";
import { KernelInputs } from "./host/kernel-inputs.js";
import { type Layout, layOut } from "./host/layout.js";
import { Member } from "./member.js";
import type { Simulation, Target } from "./simulation.js";
import { switchingOf } from "./simulation.js";
import { Clock } from "./stepping/clock.js";
import { Replay } from "./stepping/replay.js";
import { ReplayDynamics } from "./stepping/replay-dynamics.js";
import { Segments } from "./stepping/segments.js";
import { Stepping } from "./stepping/stepping.js";
import { DiscreteState } from "./switching/discrete-state.js";

export interface Integration {
  readonly source: KernelSource;
  readonly layout: Layout;
  readonly kernelInputs: KernelInputs;
  readonly clock: Clock;
}

/** Outputs see the same side of a switch as the equations do, and the same share while the motion slides on it. */
function withModes(simulation: Simulation, { problem, value, condition }: Switching): Simulation {
  const { outputs, stop, recording } = simulation;
  return {
    ...simulation,
    problem,
    outputs: outputs.map((output) =>
      output.form === "derived"
        ? { ...output, finals: output.finals.map(value) }
        : { ...output, expression: (output.form === "time_when" ? condition : value)(output.expression) },
    ),
    stop: stop && condition(stop),
    recording: recording && { ...recording, values: recording.values.map(value) },
  };
}

export function integration(simulation: Simulation, { precision, compensated }: Target): Integration {
  const { problem, hostIntegrator } = simulation;
  const kernel = new Builder(precision.name === "f64");
  const kernelInputs = new KernelInputs(simulation.varied);
  const clock = new Clock(simulation.schedule, kernelInputs, precision);
  const switching = switchingOf(simulation, precision);
  const held = withModes(simulation, switching);
  const discrete = new DiscreteState(kernel, problem.time, switching, simulation.events);
  const segments = new Segments(kernel, clock, held, precision, discrete, switching);
  const base = { kernel, precision, kernelInputs, clock, segments, discrete, switching };
  const integrator =
    hostIntegrator && problem.form === "linear"
      ? new Replay(base, new ReplayDynamics(problem, hostIntegrator.degree, kernel, kernelInputs))
      : new Stepping(base, held, compensated);
  const member = new Member({ ...base, dynamics: integrator.dynamics }, simulation, held, integrator);

  const [begin] = kernel.phase(() => member.begin());
  const [advance] = kernel.phase(() => member.advance());
  const [finish, layout] = kernel.phase(() => layOut(kernel, member.finish()));
  // Only tables have arrays, and the search for them walks the whole graph.
  const code = simulation.tables.length > 0 ? [...begin, ...advance, ...finish] : [];
  const arrays = arraysIn(code, (data) => kernelInputs.array(data));
  const { inputs, uniforms } = kernelInputs;
  return {
    source: {
      inputs,
      uniforms,
      arrays,
      begin,
      advance,
      finish,
      status: member.status,
      recordWidth: kernel.recordWidth,
      results: layout.results,
    },
    layout,
    kernelInputs,
    clock,
  };
}
