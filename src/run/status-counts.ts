// Counts how members ended, and words the warnings about them.

import { inWords } from "../input/wording.js";
import { F64 } from "../kernel/precision.js";
import { codeOf, isSuccess, STATUSES, type Status } from "../kernel/status.js";
import { bitOf, DIAGNOSTICS, type Diagnostic } from "../linear-dae/diagnostics.js";
import type { ModelEvent } from "../problem/event.js";
import { namesOf } from "../problem/form.js";
import { settledAs } from "../problem/mechanical.js";
import { formOf } from "../problem/problem.js";
import { counted, whole } from "../report/numbers.js";
import type { Members } from "../simulation/host/kernel-inputs.js";
import type { Outcome } from "../simulation/host/outcome.js";
import type { Simulation } from "../simulation/simulation.js";
import { switchingOf } from "../simulation/simulation.js";
import { tableFlag } from "../simulation/switching/table-watch.js";
import type { Switch } from "../switching/switch.js";
import { isConstant } from "../symbolic/expr.js";
import { dependsOn } from "../symbolic/graph.js";
import { type Failure, type Findings, failureOf } from "./diagnosis/failure.js";
import { asCode, rounded, sentences } from "./wording.js";

/** What to do where the kernel itself names what is at fault, and no experiment adds to it. */
const REMEDIES: Partial<Record<Status, string>> = {
  not_assembled: "Start nearer to the constraints, and check that they can be met.",
  no_equilibrium:
    "Check that a spring, stop or contact carries every load, since friction carries none here, or name what may not move under `hold`.",
  chattering:
    "If a body should come to rest, model its contact as a spring, or end the run with stop_when. If a relay should cycle, give it hysteresis with two events.",
};
const DIAGNOSTIC_NAMES = Object.keys(DIAGNOSTICS) as Diagnostic[];

/** Plain data, which adds up over the parts of a run. It is stored, so its keys are part of the format. */
export interface Counts {
  /** Members, in the order of the statuses and of the solvers' labels. */
  readonly byStatus: number[];
  readonly bySolver: number[];
  /** For each output, the members that succeeded and have no value. */
  readonly undefinedOutputs: number[];
  /** The first member with each failure, in order of appearance. */
  readonly examples: Partial<Record<Status, string>>;
  /** Constraints that assembly could not meet. */
  readonly culprits: string[];
  /** Members of a linear DAE, in the order of the diagnostics. */
  readonly byRemark: number[];
  unresolved: number;
  /** Members that needed larger absolute tolerances. Format 1 may lack it. */
  relaxed?: number;
  /** What members chattered on, and for each table the members that read it beyond its ends. Format 1 may lack both. */
  readonly chattering?: string[];
  readonly outsideTables?: number[];
  /** The velocities in which members that found no equilibrium kept moving. Format 1 may lack it. */
  readonly unsettled?: string[];
  /** What a diagnosis starts from: the members of `examples`, and for each output the first of `undefinedOutputs`. Format 1 may lack both. */
  readonly firstFailures?: Partial<Record<Status, Failure>>;
  readonly firstUndefined?: Record<number, number>;
  /** For each output, the members that succeeded and for which its time never came. Format 1 may lack it. */
  readonly unreachedOutputs?: number[];
}

export function addCounts(earlier: Counts, later: Counts): Counts {
  // An earlier version's lists may be shorter, or absent.
  const sum = (
    key: "byStatus" | "bySolver" | "byRemark" | "undefinedOutputs" | "unreachedOutputs" | "outsideTables",
  ): number[] => {
    const [a = [], b = []] = [earlier[key], later[key]];
    return Array.from({ length: Math.max(a.length, b.length) }, (_, i) => (a[i] ?? 0) + (b[i] ?? 0));
  };
  return {
    byStatus: sum("byStatus"),
    bySolver: sum("bySolver"),
    byRemark: sum("byRemark"),
    undefinedOutputs: sum("undefinedOutputs"),
    examples: { ...earlier.examples, ...later.examples, ...earlier.examples },
    culprits: [...new Set([...earlier.culprits, ...later.culprits])],
    unresolved: earlier.unresolved + later.unresolved,
    relaxed: (earlier.relaxed ?? 0) + (later.relaxed ?? 0),
    chattering: [...new Set([...(earlier.chattering ?? []), ...(later.chattering ?? [])])],
    unsettled: [...new Set([...(earlier.unsettled ?? []), ...(later.unsettled ?? [])])],
    outsideTables: sum("outsideTables"),
    firstFailures: { ...later.firstFailures, ...earlier.firstFailures },
    firstUndefined: { ...later.firstUndefined, ...earlier.firstUndefined },
    unreachedOutputs: sum("unreachedOutputs"),
  };
}

export const failuresIn = ({ byStatus }: Counts): number =>
  byStatus.reduce((sum, count, i) => (isSuccess(i + 1) ? sum : sum + count), 0);

export class StatusCounts {
  private readonly rowNames: readonly string[];
  private readonly velocityNames: readonly string[];
  private names: readonly string[] | undefined;

  constructor(
    private readonly simulation: Simulation,
    private readonly labels: readonly string[] = [],
    readonly counts: Counts = {
      byStatus: STATUSES.map(() => 0),
      bySolver: labels.map(() => 0),
      undefinedOutputs: simulation.outputs.map(() => 0),
      examples: {},
      culprits: [],
      byRemark: DIAGNOSTIC_NAMES.map(() => 0),
      unresolved: 0,
      chattering: [],
      unsettled: [],
      outsideTables: simulation.tables.map(() => 0),
      firstFailures: {},
      firstUndefined: {},
      unreachedOutputs: simulation.outputs.map(() => 0),
    },
  ) {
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

  /** `levels` has each row's level in a convergence study. */
  add(members: Members, outcome: Outcome, levels?: ArrayLike<number>): void {
    const {
      byStatus,
      bySolver,
      examples,
      firstFailures = {},
      culprits,
      chattering = [],
      unsettled = [],
      outsideTables = [],
    } = this.counts;
    const notAssembled = codeOf("not_assembled");
    for (let i = 0; i < members.count; i++) {
      const code = outcome.status[i];
      byStatus[code - 1]++;
      if (bySolver.length > 0) bySolver[outcome.solver[i]]++;
      if (this.simulation.hostIntegrator)
        for (const [k, name] of DIAGNOSTIC_NAMES.entries())
          if (outcome.diagnosticFlags[i] & bitOf(name)) this.counts.byRemark[k]++;
      if (outcome.outsideTables[i])
        for (const k of outsideTables.keys()) if (outcome.outsideTables[i] & tableFlag(k)) outsideTables[k]++;
      if (isSuccess(code)) {
        if (outcome.unresolved[i]) this.counts.unresolved++;
        if (outcome.relaxed[i]) this.counts.relaxed = (this.counts.relaxed ?? 0) + 1;
        continue;
      }
      const unmetRow = code === notAssembled && this.rowNames[outcome.unmetRow[i]];
      if (unmetRow && !culprits.includes(unmetRow)) culprits.push(unmetRow);
      const chatterer = code === codeOf("chattering") && this.switchNames[outcome.latestSwitch[i]];
      if (chatterer && !chattering.includes(chatterer)) chattering.push(chatterer);
      const moving = code === codeOf("no_equilibrium") && this.velocityNames[outcome.unmetRow[i]];
      if (moving && !unsettled.includes(moving)) unsettled.push(moving);
      const status = STATUSES[code - 1];
      if (examples[status]) continue;
      examples[status] = `member ${members.indices[i]}, at t = ${rounded(outcome.reached[i], 6)}`;
      firstFailures[status] = failureOf(members.indices[i], outcome, i, this.labels, levels?.[i]);
    }
    this.addNulls(members, outcome);
  }

  private addNulls({ indices, count }: Members, outcome: Outcome): void {
    const { undefinedOutputs, firstUndefined = {}, unreachedOutputs = [] } = this.counts;
    for (const [k, { form }] of this.simulation.outputs.entries()) {
      const [values, marks] = [outcome.outputs[k], outcome.undefinedOutputs[k]];
      if (marks?.includes(1)) {
        undefinedOutputs[k] += marks.reduce((sum, mark) => sum + mark, 0);
        firstUndefined[k] ??= indices[marks.indexOf(1)];
      }
      if (form !== "at" && form !== "time_when") continue;
      for (let i = 0; i < count; i++)
        if (Number.isNaN(values[i]) && isSuccess(outcome.status[i]) && !marks?.[i]) unreachedOutputs[k]++;
    }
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
        output.form === "time_when"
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
