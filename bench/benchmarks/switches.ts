// What it costs to watch four switches that never fire: a jump that could slide, a stop, a clamp and a window.
import { contest } from "../harness/contest.js";
import type { Task } from "../harness/task.js";
import { bothAdapters, devices } from "../solvers/adapters.js";
import { holonom, type Sweep, sweepCandidate } from "../solvers/holonom.js";

/** `extra` keeps a term with a switch, or drops it. */
type Written = (extra: (term: string) => string) => Sweep;

const lorenz: Written = (extra) => ({
  model: {
    kind: "ode",
    parameters: { rho: 21 },
    states: { x: 1, y: 0, z: 0 },
    rates: {
      x: `10*(y - x) ${extra("- (x > 100 ? 1 : 0)")} ${extra("- max(0, y - 100)")}`,
      y: `x*(rho - z) - y ${extra("- min(0, x + 100)")}`,
      z: `x*y - 8/3*z ${extra("+ (z < -50 ? 5 : 0)")}`,
    },
  },
  varied: "rho",
  range: [0, 21],
  end: 1,
  outputs: ["x"],
});

const doublePendulum: Written = (extra) => ({
  model: {
    kind: "mechanical",
    parameters: { a: 1 },
    coordinates: { x1: "sin(a)", y1: "-cos(a)", x2: "2*sin(a)", y2: "-2*cos(a)" },
    mass: [1, 1, 1, 1],
    potential: "9.81*(y1 + y2)",
    constraints: { upper: "x1^2 + y1^2 - 1", lower: "(x2 - x1)^2 + (y2 - y1)^2 - 1" },
    forces: {
      x1: `0 ${extra("- (x1_dot > 100 ? 1 : 0)")}`,
      y1: `0 ${extra("- 1e4*max(0, y1 - 2)")}`,
      x2: `0 ${extra("- 1e4*min(0, x2 + 3)")}`,
      y2: `0 ${extra("+ (y2 < -3 ? 100 : 0)")}`,
    },
  },
  varied: "a",
  range: [0.5, 2],
  end: 1,
  outputs: ["x2"],
});

export async function switches(): Promise<Task[]> {
  const all = devices(await bothAdapters());
  return Object.entries({ "lorenz-adaptive": lorenz, "double-pendulum": doublePendulum }).flatMap(
    ([name, written]) =>
      all.map(({ options, ...device }) =>
        contest({
          case: name,
          ...device,
          terms: () => ({ setting: device.adapter ? 1e-5 : 1e-8 }),
          subject: holonom(
            [
              sweepCandidate(
                written(() => ""),
                options,
              ),
            ],
            "plain",
          ),
          rivals: [
            holonom(
              [
                sweepCandidate(
                  written((term) => term),
                  options,
                ),
              ],
              "switched",
            ),
          ],
        }),
      ),
  );
}
