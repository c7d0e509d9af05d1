// Counts how members ended, and words the warnings about them.
import { codeOf, isSuccess, STATUSES, type Status } from "../dynamics/status.js";
import type { Members } from "../simulation/feeds.js";
import type { Outcome } from "../simulation/outcome.js";
import type { Simulation } from "../simulation/simulation.js";

const ADVICE: Partial<Record<Status, string>> = {
  not_assembled: "Start nearer to the constraints, and check that they can be met.",
  singular:
    "The constraints became dependent, a redundant one stopped holding, or a direction has no mass; or the step is too long, or the precision too low.",
  diverged: "The solution overflowed or left the domain of a function. If it should not, shorten the step.",
  step_too_small: "The solution blows up or jumps there. List known jumps in time.breakpoints.",
  max_steps: "Raise solver.max_steps or loosen the tolerance; the model may be stiff.",
  no_convergence: "Newton's method did not converge. Shorten the step.",
};

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export class Tally {
  private readonly counts = STATUSES.map(() => 0);
  private readonly examples = new Map<number, string>();
  private readonly culprits = new Set<string>();
  private readonly undefinedCounts: number[];
  private readonly rowNames: readonly string[];
  private readonly bySolver: number[];
  private unresolved = 0;
  failed = 0;

  constructor(
    private readonly simulation: Simulation,
    private readonly labels: readonly string[] = [],
  ) {
    this.bySolver = labels.map(() => 0);
    const { problem } = simulation;
    this.rowNames = [
      ...problem.rowNames,
      ...(problem.form === "mechanical" ? problem.redundant.map(({ name }) => name) : []),
    ];
    this.undefinedCounts = simulation.outputs.map(() => 0);
  }

  add(members: Members, outcome: Outcome): void {
    const notAssembled = codeOf("not_assembled");
    for (let i = 0; i < members.count; i++) {
      const code = outcome.status[i];
      this.counts[code - 1]++;
      if (this.labels.length > 0) this.bySolver[outcome.solver[i]]++;
      if (isSuccess(code)) {
        if (outcome.unresolved[i]) this.unresolved++;
        continue;
      }
      this.failed++;
      if (code === notAssembled) this.culprits.add(this.rowNames[outcome.culprit[i]]);
      if (!this.examples.has(code))
        this.examples.set(
          code,
          `member ${members.indices[i]}, at t = ${Number(outcome.reached[i].toPrecision(6))}`,
        );
    }
    for (const [k, marks] of outcome.undefinedOutputs.entries())
      this.undefinedCounts[k] += marks?.reduce((sum, mark) => sum + mark, 0) ?? 0;
  }

  get statuses(): Partial<Record<Status, number>> {
    return Object.fromEntries(
      STATUSES.map((status, i) => [status, this.counts[i]]).filter(([, count]) => count),
    );
  }

  get solvers(): Record<string, number> {
    return Object.fromEntries(
      this.labels.map((label, i) => [label, this.bySolver[i]]).filter(([, count]) => count),
    );
  }

  get warnings(): string[] {
    const failures = [...this.examples].map(([code, example]) => {
      const status = STATUSES[code - 1];
      const names = [...this.culprits].map((name) => `"${name}"`).join(" or ");
      const detail = status === "not_assembled" ? ` Constraint ${names} could not be met.` : "";
      return `${counted(this.counts[code - 1], "member")} ended as ${status} (first: ${example}).${detail} ${ADVICE[status]}`;
    });
    const undefinedOutputs = this.simulation.outputs.flatMap(({ name }, k) =>
      this.undefinedCounts[k]
        ? `Output "${name}" is null for ${counted(this.undefinedCounts[k], "member")} that did not fail: it overflowed or left the domain of a function.`
        : [],
    );
    const unresolved = this.unresolved
      ? [
          `In ${counted(this.unresolved, "member")} an output changed too fast to be followed inside the steps, or was only rounding noise. Shorten the step.`,
        ]
      : [];
    return [...failures, ...undefinedOutputs, ...unresolved];
  }
}
