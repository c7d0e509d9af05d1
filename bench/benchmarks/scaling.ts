// The cost of a step, and of compiling it, as a chain or a rod grows tenfold.
// The CPU runs WebAssembly, which has no cache to hide the compiling.
import { contest } from "../harness/contest.js";
import type { Task } from "../harness/task.js";
import { type Adapter, firstAdapter, onAdapter } from "../solvers/adapters.js";
import { holonom, sweepCandidate, WASM, type Way } from "../solvers/holonom.js";

const MODELS = {
  chain: { model: "chain", size: 5, varied: "m", range: [1, 2], step: 1e-3 },
  rod: { model: "roll-up", size: 4, varied: "EI", range: [400, 500], step: 1e-5 },
} as const;

function compared(name: keyof typeof MODELS, method: Way["method"], adapter?: Adapter): Task {
  const { size, step, ...model } = MODELS[name];
  // A software adapter interprets the large kernel, at milliseconds a step.
  const steps = adapter?.software ? 2 : 100;
  const side = (label: string, N: number) => {
    const sweep = { ...model, parameters: { N }, end: steps * step, outputs: ["energy"] };
    const way: Way = { method, form: `N = ${N}`, setting: "step" };
    return holonom(
      [{ ...sweepCandidate(sweep, adapter ? onAdapter(adapter) : WASM, way), chunk: 128 }],
      label,
    );
  };
  return contest({
    case: name,
    variant: adapter?.name ?? method,
    adapter,
    terms: () => ({ setting: step }),
    subject: side("small", size),
    rivals: [side("large", 10 * size)],
  });
}

export const scaling = async (): Promise<Task[]> => [
  compared("chain", "herk5"),
  compared("rod", "herk5"),
  compared("chain", "radau5"),
  ...(await firstAdapter()).map((adapter) => compared("chain", "herk5", adapter)),
];
