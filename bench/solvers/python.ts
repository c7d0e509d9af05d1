// The peers that run in Python. A job tells a program of bench/peers what to solve, and how.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { SQUEEZER } from "../equations/andrews.js";
import { asPython } from "../equations/emit.js";
import { startDriver } from "../harness/driver.js";
import { benchPath } from "../harness/files.js";
import { CORES } from "../harness/machine.js";
import { type Candidate, CHECKED, type Side } from "../harness/solver.js";
import type { Problem } from "../problems/problems.js";
import { compilePeer } from "./compile.js";
import { fromPyPI, PYTHON, pythonFile } from "./install.js";

type Job = Pick<Problem, "name" | "range" | "end"> & Record<string, unknown>;

function candidate(program: string, label: string, job: Job, paths = (): object => ({})): Candidate {
  return {
    label,
    identity: [program, job],
    open: () =>
      startDriver(
        PYTHON,
        [
          "-B",
          benchPath(`peers/${program}`),
          JSON.stringify({ ...job, ...paths(), checked: CHECKED, cores: CORES }),
        ],
        // The cores go to the members, and OpenBLAS chooses its own kernels.
        { OPENBLAS_NUM_THREADS: "1", OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined },
      ),
  };
}

/** A job for each form of the equations and each method. */
const equationJobs = ({ name, range, end, forms }: Problem, methods: readonly string[]) =>
  Object.entries(forms).flatMap(([form, equations]) =>
    methods.map((method) => ({
      label: `${form}, ${method}`,
      size: equations.start(0).length,
      job: { name, range, end, method, equations: asPython(equations), arrays: equations.arrays },
    })),
  );

export function diffrax(problem: Problem): Side {
  const jobs = equationJobs(problem, problem.step ? ["RK4"] : ["Tsit5", "Dopri5", "Dopri8"]);
  const candidates = jobs.flatMap(({ label, size, job }) => {
    const chunk = size > 8 ? 128 : 1024;
    return (size > 8 ? ["vector"] : ["tuple", "vector"]).map((layout) => ({
      ...candidate("diffrax_peer.py", `${label}, ${layout}`, { ...job, layout, chunk }, () => ({
        cache: benchPath("build/jax"),
      })),
      chunk: chunk * CORES,
    }));
  });
  return { name: "diffrax", setUp: () => `${fromPyPI("diffrax")} (JAX ${fromPyPI("jax")})`, candidates };
}

export const scipy = (problem: Problem): Side => ({
  name: "scipy",
  setUp: () => fromPyPI("scipy"),
  candidates: equationJobs(problem, ["RK45", "DOP853", "LSODA"]).map(({ label, job }) =>
    candidate("scipy_peer.py", label, job),
  ),
});

function compileMujocoLoop(): object {
  const folder = pythonFile("mujoco-core", "mujoco");
  const library = readdirSync(folder).find((name) => name.startsWith("libmujoco."));
  if (!library) throw new Error("its wheel has no libmujoco");
  const flags = [
    "-shared",
    "-fPIC",
    `-I${join(folder, "include")}`,
    join(folder, library),
    `-Wl,-rpath,${folder}`,
  ];
  return { loop: compilePeer("mujoco_loop.c", flags) };
}

/** Each form is given with the order that RK4 reaches on it. The other integrators are of the first order. */
export const mujoco = (job: Job, orders: Readonly<Record<string, number>>): Side => ({
  name: "mujoco",
  setUp: () => fromPyPI("mujoco"),
  candidates: Object.entries(orders).map(([form, order]) => ({
    ...candidate("mujoco_peer.py", `${form}, RK4`, { ...job, form }, compileMujocoLoop),
    fixed: { order, end: job.end },
  })),
});

export const mechanismJob = ({ name, range, end }: Problem): Job => ({
  name,
  range,
  end,
  ...(name === "andrews" && { squeezer: SQUEEZER }),
});

export function exudyn(job: Job, hasLoops: boolean): Side {
  const way = (form: string, method: string, order?: number): Candidate => ({
    ...candidate("exudyn_peer.py", `${form}, ${method}`, {
      ...job,
      form,
      method,
      fixed: order !== undefined,
    }),
    fixed: order ? { order, end: job.end } : undefined,
  });
  // Its explicit methods take no constraints, so they need a tree in minimal coordinates.
  const others = hasLoops
    ? [way("joints", "GeneralizedAlpha", 2)]
    : [way("tree", "DOPRI5"), way("tree", "RK44", 4), way("tree", "RK67", 6)];
  return {
    name: "exudyn",
    setUp: () => fromPyPI("exudyn"),
    candidates: [...others, way("joints", "TrapezoidalIndex2", 2)],
  };
}
