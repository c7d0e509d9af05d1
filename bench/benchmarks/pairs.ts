// What f32x2 costs, on the same steps.
import { contest } from "../harness/contest.js";
import type { Task } from "../harness/task.js";
import { bothAdapters, onAdapter } from "../solvers/adapters.js";
import { holonom, type Sweep, sweepCandidate } from "../solvers/holonom.js";

const LORENZ: Sweep = { model: "lorenz", varied: "rho", range: [0, 21], end: 1, outputs: ["x"] };

export const pairs = async (): Promise<Task[]> =>
  (await bothAdapters()).map((adapter) => {
    const side = (precision: "f32" | "f32x2") =>
      holonom(
        [sweepCandidate(LORENZ, onAdapter(adapter, precision), { method: "rk4", setting: "step" })],
        precision,
      );
    return contest({
      case: "lorenz-fixed",
      variant: adapter.name,
      adapter,
      terms: () => ({ setting: 0.001 }),
      subject: side("f32"),
      rivals: [side("f32x2")],
    });
  });
