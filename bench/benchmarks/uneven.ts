// Members of very unequal cost in random order, against the same members sorted by cost.
import { tableFromArrays, tableToIPC } from "apache-arrow";
import type { Study } from "holonom";
import { contest } from "../harness/contest.js";
import { writeBuilt } from "../harness/files.js";
import type { Task } from "../harness/task.js";
import { devices, firstAdapter } from "../solvers/adapters.js";
import { holonom, studyCandidate } from "../solvers/holonom.js";

/** A Fisher-Yates shuffle, by Lehmer's generator with a fixed seed. */
function shuffle(values: Float64Array): void {
  for (let i = values.length - 1, state = 1; i > 0; i--) {
    state = (48_271 * state) % (2 ** 31 - 1);
    const other = state % (i + 1);
    [values[i], values[other]] = [values[other], values[i]];
  }
}

/** Pendulums whose frequencies, and so their numbers of steps, are spread evenly in the logarithm. */
function pendulums(order: string, members: number, rtol: number): Study {
  const w = Float64Array.from({ length: members }, (_, i) => 200 ** (i / (members - 1)));
  if (order === "random") shuffle(w);
  return {
    model: { kind: "ode", parameters: { w: 1 }, states: { x: 2, v: 0 }, rates: { x: "v", v: "-w^2*sin(x)" } },
    design: { type: "table", file: writeBuilt(`${order}.arrow`, tableToIPC(tableFromArrays({ w }), "file")) },
    time: { end: 3 },
    solver: { rtol },
    outputs: { angle: "x" },
  };
}

export const uneven = async (): Promise<Task[]> =>
  devices(await firstAdapter()).map(({ options, ...device }) => {
    const side = (order: string) =>
      holonom([studyCandidate("tsit5", (members, rtol) => pendulums(order, members, rtol), options)], order);
    return contest({
      case: "pendulums",
      ...device,
      terms: () => ({ setting: 1e-5 }),
      subject: side("random"),
      rivals: [side("sorted")],
      sameMembers: true,
    });
  });
