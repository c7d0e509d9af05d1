// Peak memory against the size of a study. These runs are long, so each is made once.
import { ROOT } from "../harness/files.js";
import { timingOf } from "../harness/results.js";
import type { Task } from "../harness/task.js";
import { doublePendulums, oneStep } from "../problems/studies.js";
import { commitOf } from "../solvers/checkout.js";
import { RUN, runCommands } from "../solvers/command.js";

function measured(
  name: string,
  power: number,
  studyOf: (size: number) => object,
  commands: Record<string, string[]>,
): Task {
  const members = 2 ** power;
  return {
    case: name,
    variant: `2^${power}`,
    rivals: [],
    measure: async () =>
      runCommands(studyOf(members), Object.values(commands)).map((run, k) => ({
        subject: timingOf({ name: Object.keys(commands)[k], version: commitOf(ROOT), members }, [run]),
      })),
  };
}

export const memory = (): Task[] => [
  measured("double-pendulum", 20, doublePendulums, { run: RUN }),
  measured("double-pendulum", 23, doublePendulums, {
    run: RUN,
    "run --shard": [...RUN, "--shard", "0/1"],
    merge: ["merge", "out1"],
  }),
  ...[23, 26, 30].map((power) => measured("keep", power, (size) => oneStep(size, 1000), { run: RUN })),
];
