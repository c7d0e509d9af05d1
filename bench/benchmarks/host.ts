// The work around the kernel, in whole commands.
import { alternate } from "../harness/alternate.js";
import { ROOT } from "../harness/files.js";
import { timingOf } from "../harness/results.js";
import type { Task } from "../harness/task.js";
import { oneStep, pendulums } from "../problems/studies.js";
import { commitOf, otherCheckout } from "../solvers/checkout.js";
import { RUN, runCommands } from "../solvers/command.js";

/** The other checkout writes every row, since an early one has no `keep`. */
const cheapMembers: Task = {
  case: "one-step",
  rivals: ["other"],
  async measure(_, session) {
    const members = 2 ** 23;
    const ours = { checkout: ROOT, version: commitOf(ROOT) };
    const sides = [
      { name: "other", ...otherCheckout(session.against), study: oneStep(members) },
      { name: "every row", ...ours, study: oneStep(members) },
      { name: "keep: 1000", ...ours, study: oneStep(members, 1000) },
    ];
    const run = ({ study, checkout }: (typeof sides)[number]) => runCommands(study, [RUN], { checkout })[0];
    // The first run fills the cache of native code.
    const working = sides.filter((side, k) => {
      try {
        return k === 0 || run(side);
      } catch (reason) {
        session.leaveOut(side.name, reason);
        return false;
      }
    });
    const runs = await alternate(working.map((side) => async () => run(side)));
    const [rival, ...subjects] = working.map(({ name, version }, k) =>
      timingOf({ name, version, members }, runs[k]),
    );
    return subjects.map((subject) => ({ subject, rival }));
  },
};

const coldStart: Task = {
  case: "cold-start",
  rivals: [],
  async measure() {
    const members = 1000;
    const [runs] = await alternate([
      async () => runCommands(pendulums(members), [RUN], { emptyCache: true })[0],
    ]);
    return [{ subject: timingOf({ name: "run", version: commitOf(ROOT), members }, runs) }];
  },
};

export const host = (): Task[] => [cheapMembers, coldStart];
