// radau5 against SUNDIALS IDA.
import { contest } from "../harness/contest.js";
import { startDriver } from "../harness/driver.js";
import { referenceBy } from "../harness/reference.js";
import type { Candidate } from "../harness/solver.js";
import type { Task } from "../harness/task.js";
import { STIFF_PENDULUM } from "../problems/problems.js";
import { compilePeer } from "../solvers/compile.js";
import { holonom, NATIVE, sweepCandidate } from "../solvers/holonom.js";
import { fromSystem } from "../solvers/install.js";

const args = [...STIFF_PENDULUM.range, STIFF_PENDULUM.end].map(String);
const setUp = (): string => fromSystem("libsundials-dev");

const ida: Candidate = {
  label: "index 2, dense",
  identity: ["ida", args],
  open: () => startDriver(compilePeer("ida.c", ["-lsundials_ida", "-lsundials_nvecserial", "-lm"]), args),
};

export const stiff = (): Task[] =>
  [1e-4, 1e-6, 1e-8].map((error) =>
    contest({
      case: "stiff-double-pendulum",
      variant: error.toExponential(),
      async terms() {
        setUp();
        return { error, exact: await referenceBy(ida, 1e-12) };
      },
      subject: holonom([sweepCandidate(STIFF_PENDULUM, NATIVE, { method: "radau5" })]),
      rivals: [{ name: "ida", setUp, candidates: [ida] }],
    }),
  );
