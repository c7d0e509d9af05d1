// Names what the counts of a run refer to, and words the warnings about them.

import { inWords } from "../input/wording.js";
import { F64 } from "../kernel/precision.js";
import { codeOf, STATUSES, type Status } from "../kernel/status.js";
import { DIAGNOSTICS } from "../linear-dae/diagnostics.js";
import type { ModelEvent } from "../problem/event.js";
import { namesOf } from "../problem/form.js";
import { settledAs } from "../problem/mechanical.js";
import { formOf } from "../problem/problem.js";
import { counted, whole } from "../report/numbers.js";
import type { Simulation } from "../simulation/simulation.js";
import { switchingOf } from "../simulation/simulation.js";
import type { Switch } from "../switching/switch.js";
import { isConstant } from "../symbolic/expr.js";
import { dependsOn } from "../symbolic/graph.js";
import type { Counting, Counts } from "./counts.js";
import { addCounts, DIAGNOSTIC_NAMES, failuresIn, noCounts } from "./counts.js";
import type { Findings } from "./diagnosis/failure.js";
import { asCode, rounded, sentences } from "./wording.js";

/** What to do where the kernel itself names what is at fault, and no experiment adds to it. */
const REMEDIES: Partial<Record<Status, string>> = {
  not_assembled: "Start nearer to the constraints, and check that they can be met.",
  no_equilibrium:
    "Check that a spring, stop or contact carries every load, since friction carries none here, or name what may not move under `hold`.",
  chattering:
    "If a body should come to rest, model its contact as a spring, or end the run with stop_when. If a relay should cycle, give it hysteresis with two events.",
};

export class StatusCounts {
  readonly counting: Counting;
  counts: Counts;
  private readonly rowNames: readonly string[];
  private readonly velocityNames: readonly string[];
  private names: readonly string[] | undefined;

  constructor(
    private readonly simulation: Simulation,
    private readonly labels: readonly string[] = [],
    counts?: Counts,
  ) {
    this.counting = {
      labels,
      forms: simulation.outputs.map(({ form }) => form),
      tables: simulation.tables.length,
    };
    this.counts = counts ?? { ...noCounts(this.counting), culprits: [], chattering: [], unsettled: [] };
    const { problem } = simulation;
    this.rowNames = formOf(problem).assemblyRowNames?.(problem) ?? problem.rowNames;
    const settled = problem.form === "mechanical" ? settledAs(problem) : undefined;
    this.velocityNames = namesOf(settled?.layout.split(settled.state).v ?? []);
  }

  /** The switches, the events and the restraints, in the kernel's order. A switch of an event's condition goes by that event. */
  private get switchNames(): readonly string[] {
    if (this.names) return this.names;
    const { events } = this.simulation;
    const { switches, restraints, condition } = switchingOf(this.simulation, F64);
    const ofEvent = ({ name }: ModelEvent): string => `the event "${name}"`;
    const ofSwitch = ({ name, mode }: Switch): string => {
      const event = events.find(
        ({ trigger }) => trigger.kind === "when" && dependsOn([condition(trigger.condition)], [mode]),
      );
      return event ? `${ofEvent(event)} (${name})` : `the switch ${name}`;
    };
    this.names = [
      ...switches.map(ofSwitch),
      ...events.map(ofEvent),
      ...restraints.map(({ name }) => `the stops or friction of "${name}"`),
    ];
    return this.names;
  }

  add(later: Counts<number>): void {
    const named = (positions: readonly number[] = [], names: () => readonly string[]): string[] =>
      positions.flatMap((position) => names()[position] || []);
    this.counts = addCounts(this.counts, {
      ...later,
      culprits: named(later.culprits, () => this.rowNames),
      chattering: named(later.chattering, () => this.switchNames),
      unsettled: named(later.unsettled, () => this.velocityNames),
    });
  }

  get statuses(): Partial<Record<Status, number>> {
    return Object.fromEntries(
      STATUSES.map((status, i) => [status, this.counts.byStatus[i]]).filter(([, count]) => count),
    );
  }

  get solvers(): Record<string, number> {
    return Object.fromEntries(
      this.labels.map((label, i) => [label, this.counts.bySolver[i]]).filter(([, count]) => count),
    );
  }

  private nullWarnings(findings: Findings | undefined): string[] {
    const { counts } = this;
    const { outputs, stop, schedule } = this.simulation;
    const succeeded = counts.byStatus.reduce((sum, count) => sum + count, 0) - failuresIn(counts);
    return outputs.flatMap((output, k) => {
      const [lacking, unreached] = [counts.undefinedOutputs[k], counts.unreachedOutputs?.[k] ?? 0];
      const rest = succeeded - lacking - unreached;
      // With no value at all there are no statistics to mislead, and "never" is an answer.
      if (lacking === 0 && (unreached === 0 || rest === 0)) return [];
      const which = lacking > 0 ? `In ${whole(unreached)} of them` : "In each";
      const stopped = stop && output.form === "at" && isConstant(output.time) && isConstant(schedule.end);
      const reason =
        output.form === "derived"
          ? "an output that it uses is null"
          : output.form === "time_when"
            ? "its condition is never met"
            : stopped
              ? "stop_when ends the run before its time"
              : "its time lies outside the run";
      return sentences(
        `Output "${output.name}" is null for ${counted(lacking + unreached, "member")} that did not fail.`,
        unreached > 0 && `${which} ${reason}.`,
        findings?.outputs[k],
        rest > 0 && `Its statistics cover only the other ${whole(rest)}.`,
      );
    });
  }

  warnings(findings?: Findings): string[] {
    const { counts } = this;
    const diagnosticFlags = DIAGNOSTIC_NAMES.flatMap((name, k) =>
      counts.byRemark[k] ? `In ${counted(counts.byRemark[k], "member")} ${DIAGNOSTICS[name]}` : [],
    );
    const failures = (Object.entries(counts.examples) as [Status, string][]).map(([status, example]) => {
      const names = counts.culprits.map((name) => `"${name}"`).join(" or ");
      const details: Partial<Record<Status, string>> = {
        not_assembled: `Constraint ${names} could not be met.`,
        no_equilibrium: `A heavily damped motion from the given pose did not come to rest, and kept moving in ${inWords((counts.unsettled ?? []).map(asCode))}.`,
        chattering: `There ${counts.chattering?.join(" or ")} fired ever faster, and the motion could not slide along it.`,
      };
      return sentences(
        `${counted(counts.byStatus[codeOf(status) - 1], "member")} ended as ${status} (first: ${example}).`,
        details[status],
        findings?.failures[status] || (REMEDIES[status] ?? "No cause was found."),
      );
    });
    const unresolved = counts.unresolved
      ? [
          `In ${counted(counts.unresolved, "member")} an output or a switch could not be resolved inside the steps, so values may be off. To follow it more finely, ${this.simulation.settings.step === undefined ? "set solver.max_step" : "shorten solver.step"}.`,
        ]
      : [];
    const outside = this.simulation.tables.flatMap(({ name, range, outside }, k) => {
      const count = counts.outsideTables?.[k];
      if (!count) return [];
      const effect =
        outside === "fail" ? "Those ended as diverged." : "Its first or last value was held there.";
      return `In ${counted(count, "member")} the table "${name}" was read outside its points, which go from ${range[0]} to ${range[1]}. ${effect} Extend the table if that is not meant.`;
    });
    const relaxed = counts.relaxed
      ? [
          `${counted(counts.relaxed, "member")} failed at this solver.rtol, and succeeded with absolute tolerances of ${rounded(this.simulation.settings.relaxedShare ?? 0)} of each state's scale. Expect errors of that size in them. Raise solver.rtol or solver.max_steps, or give solver.atol.`,
        ]
      : [];
    return [
      ...failures,
      ...outside,
      ...diagnosticFlags,
      ...this.nullWarnings(findings),
      ...unresolved,
      ...relaxed,
    ];
  }
}
