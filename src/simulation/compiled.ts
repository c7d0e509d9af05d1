// From a simulation to its program, within the budget of nodes.
import { type CompileOptions, compile } from "../kernel/compile.js";
import type { Program } from "../kernel/program.js";
import { equationsOf } from "../problem/problem.js";
import { dependence, nodesOf } from "../symbolic/graph.js";
import { type Integration, integration } from "./integration.js";
import type { Simulation, Target } from "./simulation.js";

/** The fewest nodes that a kernel was measured to take for an operation on the state, with and without scales of its own. */
const [WITH_SCALES, WITHOUT_SCALES] = [20, 4];

/** These become polynomials, and count as several operations. */
const ELEMENTARY: ReadonlySet<string> = new Set([
  "sin",
  "cos",
  "tan",
  "atan",
  "atan2",
  "tanh",
  "exp",
  "log",
  "pow",
]);
const AN_ELEMENTARY_FUNCTION = 6;

const hasScales = ({ settings }: Simulation): boolean =>
  settings.step === undefined && settings.scaleShare !== undefined;

const adviceFor = (simulation: Simulation): string =>
  hasScales(simulation) ? "One number for solver.atol also makes the kernel smaller. " : "";

/** Refuses a kernel that is sure to be too large, before any of it is built. */
export function checkKernelSize(simulation: Simulation): void {
  const { problem, hostIntegrator, budget } = simulation;
  if (hostIntegrator) return;
  const onState = nodesOf(equationsOf(problem))
    .filter(dependence(problem.state))
    .reduce((total, { op }) => total + (ELEMENTARY.has(op) ? AN_ELEMENTARY_FUNCTION : 1), 0);
  budget.check(
    "kernel",
    onState * (hasScales(simulation) ? WITH_SCALES : WITHOUT_SCALES),
    adviceFor(simulation),
  );
}

/** `built` leaves out the kernel's source, so that its graph can be freed. */
export function compiled(
  simulation: Simulation,
  target: Target,
  options: CompileOptions,
): { readonly program: Program; readonly built: Omit<Integration, "source"> } {
  const make = () => {
    const { source, ...built } = integration(simulation, target);
    return { built, program: compile(source, target.precision, options) };
  };
  return simulation.budget.spend("kernel", make, adviceFor(simulation));
}
