// Bodies and joints against bodies and joints.
import { contest } from "../harness/contest.js";
import { referenceBy } from "../harness/reference.js";
import type { Side } from "../harness/solver.js";
import type { Task } from "../harness/task.js";
import { PROBLEMS, type Problem } from "../problems/problems.js";
import { ROBOTS, robot } from "../problems/robots.js";
import { holonom, NATIVE, type Sweep, sweepCandidate } from "../solvers/holonom.js";
import { reference } from "../solvers/odeint.js";
import { exudyn, mechanismJob, mujoco } from "../solvers/python.js";

const multibody = (sweep: Sweep): Side =>
  holonom((["herk5", "tsit5", "dop853"] as const).map((method) => sweepCandidate(sweep, NATIVE, { method })));

/** A soft constraint that stiffens as the step shrinks, and a ball joint, bring MuJoCo's RK4 down to order 2. */
function mujocoOrders({ name, hasLoops }: Problem): Record<string, number> {
  if (hasLoops) return { hinges: 2 };
  return name === "double-pendulum" ? { hinges: 4 } : { hinges: 4, balls: 2 };
}

export const bodies = (): Task[] =>
  PROBLEMS.flatMap((problem) => {
    const { name, range, end, bodies: model, hasLoops = false } = problem;
    if (!model) return [];
    return contest({
      case: name,
      terms: async () => ({ error: 1e-4, exact: await reference(problem) }),
      subject: multibody({ ...model, range, end }),
      rivals: [mujoco(mechanismJob(problem), mujocoOrders(problem)), exudyn(mechanismJob(problem), hasLoops)],
    });
  });

/** The reference is MuJoCo's own at a tiny step, so holonom reaches the error only if the physics is the same. */
export const robots = (): Task[] =>
  ROBOTS.flatMap((name) => {
    const { sweep, file, start } = robot(name);
    const rival = mujoco({ name, range: sweep.range, end: sweep.end, file, start }, { urdf: 4 });
    return [1e-4, 1e-6].map((error) =>
      contest({
        case: name,
        variant: error.toExponential(),
        terms: async () => ({ error, exact: await referenceBy(rival.candidates[0], 1e-4) }),
        subject: multibody(sweep),
        rivals: [rival],
      }),
    );
  });
