// Native code against WebAssembly, on the same kernel and the same steps.
import { contest } from "../harness/contest.js";
import type { Task } from "../harness/task.js";
import { inEquations, PROBLEMS, STIFF_PENDULUM } from "../problems/problems.js";
import { robot } from "../problems/robots.js";
import { holonom, NATIVE, type Sweep, sweepCandidate, type Way } from "../solvers/holonom.js";

function compared(name: string, sweep: Sweep, way: Way, setting = 1e-8): Task {
  const side = (cpuCode: "native" | "wasm") =>
    holonom([sweepCandidate(sweep, { ...NATIVE, cpuCode }, way)], cpuCode);
  return contest({
    case: name,
    variant: way.method,
    terms: () => ({ setting }),
    subject: side("native"),
    rivals: [side("wasm")],
  });
}

export function codes(): Task[] {
  const kernels = PROBLEMS.flatMap((problem) => {
    const { name, forms, bodies, range, end, step } = problem;
    const equations = inEquations(problem, Object.values(forms)[0]);
    if (step) return compared(name, equations, { method: "rk4", setting: "step" }, step);
    // Problems without loops are taken as bodies, and the others as equations, for a range of both.
    if (bodies && !problem.hasLoops) return compared(name, { ...bodies, range, end }, { method: "herk5" });
    return compared(name, equations, { method: "tsit5" });
  });
  const vanDerPol: Sweep = {
    model: {
      kind: "ode",
      parameters: { mu: 1 },
      states: { x: 2, v: 0 },
      rates: { x: "v", v: "mu*((1 - x^2)*v - x)" },
    },
    varied: "mu",
    range: [1000, 2000],
    end: 2,
    outputs: ["x"],
  };
  return [
    ...kernels,
    compared("ur5", robot("ur5").sweep, { method: "herk5" }),
    compared("van-der-pol", vanDerPol, { method: "radau5" }, 1e-6),
    compared("stiff-double-pendulum", STIFF_PENDULUM, { method: "radau5" }, 1e-6),
  ];
}
