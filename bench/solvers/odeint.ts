import { asCpp } from "../equations/emit.js";
import { startDriver } from "../harness/driver.js";
import { digest, writeBuilt } from "../harness/files.js";
import { referenceBy } from "../harness/reference.js";
import type { Candidate, Columns, Side } from "../harness/solver.js";
import type { Problem } from "../problems/problems.js";
import { compilePeer } from "./compile.js";
import { fromSystem } from "./install.js";

type Real = "float" | "double" | "long double";

function candidate(
  problem: Problem,
  form: string,
  method: string,
  real: Real,
  vectorBytes?: number,
): Candidate {
  const equations = asCpp(problem.forms[form]);
  const args = [...problem.range, problem.end].map(String);
  const flags = [
    `-DSTEPPER=runge_kutta${method === "rk4" ? "4" : `_${method}`}`,
    `-DFIXED=${Number(method === "rk4")}`,
    `-DSCALAR=${real}`,
    ...(vectorBytes ? [`-DVECTOR_BYTES=${vectorBytes}`] : []),
    // The reference is not timed, and compiles faster unoptimised.
    ...(real === "long double" ? ["-O0"] : []),
  ];
  return {
    label: [form, method, real, vectorBytes && `${vectorBytes} bytes`].filter(Boolean).join(", "),
    identity: [equations, flags, args],
    tightest: real === "float" ? 1e-7 : undefined,
    open() {
      const header = writeBuilt(`programs/${digest(equations)}.hpp`, equations);
      return startDriver(compilePeer("odeint.cpp", [...flags, `-DEQUATIONS="${header}"`]), args);
    },
  };
}

const setUp = (): string => fromSystem("libboost-dev");

export function odeint(problem: Problem, reals: readonly Real[]): Side {
  const methods = problem.step ? ["rk4"] : ["dopri5", "cash_karp54", "fehlberg78"];
  const candidates = Object.keys(problem.forms).flatMap((form) =>
    methods.flatMap((method) => reals.map((real) => candidate(problem, form, method, real))),
  );
  return { name: "odeint", setUp, candidates };
}

/** A member in each lane of a vector. The lanes share their steps, so those must be fixed. */
export const odeintSimd = (problem: Problem, real: Real): Side => ({
  name: "odeint-simd",
  setUp,
  candidates: Object.keys(problem.forms).flatMap((form) =>
    [32, 64].map((bytes) => candidate(problem, form, "rk4", real, bytes)),
  ),
});

/** The checked members by Fehlberg 7(8) in long double. */
export function reference(problem: Problem): Promise<Columns> {
  setUp();
  return referenceBy(candidate(problem, Object.keys(problem.forms)[0], "fehlberg78", "long double"), 1e-15);
}
