// Finds the cause of an error by experiment: the one change that removes it, or a tiny change of the start that grows.

import { inWords } from "../../input/wording.js";
import { filled, largest } from "../../linalg/dense.js";
import type { Outcome } from "../../simulation/host/outcome.js";
import type { Settings } from "../../simulation/simulation.js";
import { atolExample, givenFor } from "../../study/absolute-tolerance.js";
import type { Plan } from "../../study/plan.js";
import { add, isZero, mul } from "../../symbolic/expr.js";
import { nodesOf } from "../../symbolic/graph.js";
import { rounded } from "../wording.js";
import { isMeant, NEGLIGIBLE } from "./near-zero.js";
import type { Probed } from "./probe.js";
import { MagnitudeProbe } from "./probe.js";
import type { Quantity } from "./quantity.js";
import { differences, rms } from "./quantity.js";
import type { Reruns, Variant } from "./reruns.js";
import type { Audited } from "./selection.js";
import type { AuditSettings } from "./settings.js";

export type Cause = "precision" | "tolerance" | "chaos" | "scale" | "step" | "rounding" | "unknown";

export interface Finding {
  readonly cause: Cause;
  readonly advice: string;
}

/** Experiments use this many of the worst members of each quantity, and this many in all. */
const [WORST_OF_EACH, MOST_MEMBERS] = [4, 12];
/** A change removes an error if it leaves less than this share of it. */
const REMOVED = 0.3;
/** The share of its size by which each starting value is changed, and the growth of that change which is chaos. */
const [NUDGE, CHAOTIC_GROWTH] = [1e-8, 1e4];
const LOWER_TOLERANCES = [1e-2, 1e-5];
const MOST_NAMES = 4;

export class CauseFinder {
  private readonly rows: readonly Audited[];
  private readonly probe: MagnitudeProbe;
  private readonly outcomes = new Map<string, Promise<Outcome>>();

  constructor(
    private readonly plan: Plan,
    private readonly reruns: Reruns,
    private readonly settings: AuditSettings,
    quantities: readonly Quantity[],
    /** The reference's value of a quantity in a member. */
    private readonly truthOf: (quantity: Quantity, member: Audited) => number,
  ) {
    const byRank = filled(WORST_OF_EACH, (k) => k).flatMap((k) =>
      quantities.flatMap(({ members }) => members[k] ?? []),
    );
    const count = Math.max(MOST_MEMBERS, quantities.length);
    this.rows = [...new Set(byRank)].slice(0, count).sort((a, b) => a.member - b.member);
    this.probe = new MagnitudeProbe(plan, quantities);
  }

  /** Undefined if the error is only large beside a value that is near zero. */
  async explain(quantity: Quantity): Promise<Finding | undefined> {
    const { settings } = this;
    const { step } = this.plan.simulation.settings;
    const members = quantity.members.slice(0, WORST_OF_EACH).filter((member) => this.rows.includes(member));
    const valuesIn = (outcome: Outcome): number[] =>
      members.map((member) => quantity.valueIn(outcome, this.rows.indexOf(member)));
    const truth = members.map((member) => this.truthOf(quantity, member));
    const distance = (values: readonly number[]): number => rms(truth.map((value, i) => value - values[i]));
    const error = distance(members.map((member) => quantity.found[quantity.members.indexOf(member)]));
    const removedBy = async (name: string, chosen: Settings): Promise<boolean> =>
      distance(valuesIn(await this.outcome(name, () => this.reruns.solve(this.rows, chosen)))) <
      REMOVED * error;

    const doubt = distance(valuesIn(await this.outcome("tightest", () => this.atLevel(2))));
    const row = this.rows.indexOf(members[0]);
    if (isMeant(quantity, await this.probed(row), this.plan.simulation, { error, doubt, truth: rms(truth) }))
      return undefined;
    const settled = doubt < 0.2 * error;
    const chaos = settled ? undefined : await this.chaos(row);
    if (chaos) return chaos;

    const jittered = async (): Promise<number> =>
      distance(
        valuesIn(await this.outcome("jittered", () => this.reruns.solve(this.rows, settings.jittered))),
      );
    if (!settled && (await jittered()) > 0.05 * error)
      return {
        cause: "rounding",
        advice:
          "The cause is rounding: the value is what is left of much larger terms, and steps that differ in their last digits change it as much. No tolerance mends that. Write the model so that those terms need not cancel.",
      };

    const solvers = members.map(({ solver }) => solver);
    if (solvers.some((label) => label.includes("/gpu/")) && (await removedBy("same", settings.same))) {
      const pairs = solvers.some((label) => label.endsWith("/f32")) ? "--precision f32x2, or " : "";
      return {
        cause: "precision",
        advice: `The cause is precision: f64 removes the error. Use ${pairs}--backend cpu.`,
      };
    }
    if (step !== undefined && settled)
      return { cause: "tolerance", advice: "Shorter steps remove the error. Shorten solver.step." };
    if (step === undefined) {
      const swallowed = await this.swallowed(quantity, row);
      if (swallowed && (await removedBy("scales", settings.resolvingScales))) return swallowed;
      for (const factor of LOWER_TOLERANCES) {
        const lower = settings.lowered(factor);
        if (!(await removedBy(`lowered by ${factor}`, lower))) continue;
        const also = this.plan.study.solver?.atol === undefined ? "" : ", and solver.atol as much";
        return {
          cause: "tolerance",
          advice: `The cause is the tolerance: a lower one removes the error. Lower solver.rtol to ${rounded(lower.rtol, 2)}${also}.`,
        };
      }
      if (await removedBy("capped", settings.capped))
        return {
          cause: "step",
          advice: `The steps are too long for error control to see all that happens: a limit on their length removes the error, and a lower tolerance does not. Set solver.max_step to ${rounded(settings.maxStep, 2)}.`,
        };
    }
    const advice = settled
      ? "Only a much lower tolerance together with short steps removes the error. Lower solver.rtol, and set solver.max_step."
      : "Tighter solutions disagree with each other too, and no experiment shows why. Do not trust this value.";
    return { cause: "unknown", advice };
  }

  private outcome(name: string, solve: () => Promise<Outcome>): Promise<Outcome> {
    const known = this.outcomes.get(name) ?? solve();
    this.outcomes.set(name, known);
    return known;
  }

  private atLevel(level: 1 | 2, variant?: Variant): Promise<Outcome> {
    return this.reruns.solveEither(
      this.rows,
      [this.settings.reference(level), this.settings.mild(level)],
      variant,
    );
  }

  private async probed(row: number): Promise<Probed> {
    return this.probe.read(await this.outcome("probe", () => this.atLevel(1, this.probe.variant)), row);
  }

  private async chaos(row: number): Promise<Finding | undefined> {
    const { problem, hostIntegrator } = this.plan.simulation;
    if (hostIntegrator) return undefined;
    const plain = await this.probed(row);
    const nudged = await this.outcome("nudged", () => {
      const peaks = new Map(plain.states.map(({ state, peak }) => [state.expression, peak]));
      const start = problem.start.map((value, i) =>
        add(value, mul(NUDGE * Math.cos(i), isZero(value) ? (peaks.get(problem.state[i]) ?? 0) : value)),
      );
      return this.atLevel(1, { ...this.probe.variant, variant: "nudged", problem: { ...problem, start } });
    });
    const greatest = largest(plain.states.map(({ peak }) => peak));
    const moved = this.probe.read(nudged, row).states;
    const [fastest] = plain.states
      .map(({ state, history, peak }, k) => ({
        name: state.name,
        growth:
          peak > NEGLIGIBLE * greatest
            ? largest(
                differences(history, moved[k].history)
                  .toSorted((a, b) => b - a)
                  .slice(1, 2),
              ) /
              (NUDGE * peak)
            : 0,
      }))
      .sort((a, b) => b.growth - a.growth);
    if (!(fastest?.growth > CHAOTIC_GROWTH)) return undefined;
    return {
      cause: "chaos",
      advice: `The cause is chaos or an unstable motion: a change of ${NUDGE} in the start grows ${rounded(fastest.growth, 1)} times in ${fastest.name}, and tighter solutions disagree too. Shorten time.end, or trust only the statistics.`,
    };
  }

  /** The states that are, or have become, too small for their absolute tolerance. Those in the quantity come first. */
  private async swallowed({ expression }: Quantity, row: number): Promise<Finding | undefined> {
    const { settings } = this.plan.simulation;
    const { states } = await this.probed(row);
    const small = states.flatMap(({ state, history, peak }) => {
      const atol = givenFor(state, settings) ?? (settings.scaleShare ?? 0) * peak;
      const size = [peak, Math.abs(history.at(-1) ?? 0)].find((value) => value > 0 && value < 1e3 * atol);
      return size ? [{ state, size }] : [];
    });
    const used = new Set(nodesOf([expression]));
    const named = small
      .toSorted((a, b) => Number(used.has(b.state.expression)) - Number(used.has(a.state.expression)))
      .slice(0, MOST_NAMES)
      .map(({ state, size }) => [state.name, size] as const);
    if (named.length === 0) return undefined;
    const listed = inWords(named.map(([name, size]) => `${name} (${rounded(size, 2)})`));
    return {
      cause: "scale",
      advice: `The cause is scale: the absolute tolerance swallows ${listed}, and a lower one removes the error. Set solver.atol to ${atolExample(named)}.`,
    };
  }
}
