// Equations against equations.
import { contest } from "../harness/contest.js";
import type { Side } from "../harness/solver.js";
import type { Task } from "../harness/task.js";
import { inEquations, PROBLEMS, type Problem } from "../problems/problems.js";
import { type Adapter, firstAdapter, onAdapter } from "../solvers/adapters.js";
import { holonom, NATIVE, sweepCandidate } from "../solvers/holonom.js";
import { gpuJs, handWritten } from "../solvers/kernels.js";
import { odeint, odeintSimd, reference } from "../solvers/odeint.js";
import { diffrax, scipy } from "../solvers/python.js";

function compared(problem: Problem, error: number, rivals: Side[], adapter?: Adapter): Task {
  const { name, forms, step } = problem;
  const methods = step ? (["rk4"] as const) : (["tsit5", "dopri5", "dop853"] as const);
  const candidates = Object.entries(forms).flatMap(([form, equations]) =>
    methods.map((method) =>
      sweepCandidate(inEquations(problem, equations), adapter ? onAdapter(adapter) : NATIVE, {
        method,
        form,
        setting: step ? "step" : "rtol",
      }),
    ),
  );
  const terms = async () => ({ error, exact: await reference(problem), setting: step });
  return contest({ case: name, adapter, terms, subject: holonom(candidates), rivals });
}

/** On the CPU in f64. SciPy has no fixed steps. */
export const equations = (): Task[] =>
  PROBLEMS.map((problem) =>
    compared(problem, 1e-8, [
      diffrax(problem),
      odeint(problem, ["double"]),
      problem.step ? odeintSimd(problem, "double") : scipy(problem),
    ]),
  );

/** With holonom on a WebGPU adapter in f32. */
export const shaders = async (): Promise<Task[]> =>
  (await firstAdapter()).flatMap((adapter) =>
    PROBLEMS.map((problem) => {
      const job = { adapter: adapter.description, range: problem.range };
      const onFixedSteps = problem.step ? [odeintSimd(problem, "float"), handWritten(job), gpuJs(job)] : [];
      const rivals = [odeint(problem, ["double", "float"]), ...onFixedSteps];
      return compared(problem, 1e-4, rivals, adapter);
    }),
  );
