// Runs some members again in every way that could show an error that the run cannot see: in f64, at a much lower
// tolerance, with each state held to its own scale, and with short steps that share no grid with the run's.

import type { Subject } from "../../analysis/analysis.js";
import { sdOf } from "../../analysis/moments.js";
import { isSuccess, STATUSES } from "../../kernel/status.js";
import { largest } from "../../linalg/dense.js";
import { OverBudget } from "../../model/budget.js";
import type { Outcome } from "../../simulation/host/outcome.js";
import type { Simulation } from "../../simulation/simulation.js";
import type { Plan } from "../../study/plan.js";
import type { EngineCache } from "../engine-cache.js";
import { rounded } from "../wording.js";
import type { Cause, Finding } from "./causes.js";
import { CauseFinder } from "./causes.js";
import type { Quantity } from "./quantity.js";
import { differences, rms, suspectOutput, suspectRecords } from "./quantity.js";
import { Reruns } from "./reruns.js";
import type { Audited, Selection } from "./selection.js";
import { chosenMembers } from "./selection.js";
import { AuditSettings, withOwnScales } from "./settings.js";

export interface OutputAudit {
  readonly output: string;
  /** RMS and largest, over the members audited. */
  readonly error: number | null;
  readonly error_max: number | null;
  /** The standard deviation over the ensemble. */
  readonly spread: number | null;
  /** The cause of the error; null if it is too small to matter. */
  readonly cause: Cause | null;
}

export interface AuditResult {
  readonly members: number;
  readonly outputs: readonly OutputAudit[];
}

/** Recorded values that are warned of. A model's states tend to be off together. */
const MOST_RECORDED = 3;

const orNull = (value: number): number | null => (Number.isFinite(value) ? value : null);

/** Members that the audit could not solve, and outputs that only one of the two runs has. */
function disagreements({ outputs }: Simulation, chosen: readonly Audited[], reference: Outcome): string[] {
  const solved = chosen.map((_, i) => isSuccess(reference.status[i]));
  const failed = solved.indexOf(false);
  const of = (count: number): string => `${count} of ${chosen.length} members`;
  const unmatched = outputs.flatMap(({ name }, k) => {
    const count = chosen.filter(
      ({ outputs }, i) => solved[i] && Number.isNaN(outputs[k]) !== Number.isNaN(reference.outputs[k][i]),
    ).length;
    return count > 0
      ? `The audit disagrees on whether "${name}" has a value, for ${of(count)}. A tighter solution decides otherwise, so do not rely on which members have one.`
      : [];
  });
  if (failed < 0) return unmatched;
  const first = `member ${chosen[failed].member} ended as ${STATUSES[reference.status[failed] - 1]} at t = ${rounded(reference.reached[failed], 6)}`;
  return [
    `The audit could not confirm ${of(solved.filter((ok) => !ok).length)}: with a tighter solver, ${first}. The run may have stepped over what happens there.`,
    ...unmatched,
  ];
}

/** A kernel that is too large for the audit must not cost a finished run its results. */
export const audit: typeof auditMembers = (...given) =>
  auditMembers(...given).catch((error: unknown) => {
    if (!(error instanceof OverBudget)) throw error;
    const warning =
      "The errors were not audited, since the model is too large for the audit's kernel. To silence this, set `audit: 0`.";
    return { audit: null, warnings: [warning] };
  });

async function auditMembers(
  plan: Plan,
  subject: Subject,
  selection: Selection,
  engineCache: EngineCache,
  signal?: AbortSignal,
): Promise<{ audit: AuditResult | null; warnings: string[] }> {
  const { simulation } = plan;
  const { moments, trajectory, totalSteps } = selection;
  const chosen =
    simulation.outputs.length > 0 ? chosenMembers(subject, selection) : trajectory ? [trajectory.member] : [];
  if (chosen.length === 0) return { audit: null, warnings: [] };

  const reruns = new Reruns(simulation, engineCache, signal);
  const effort = { total: totalSteps, longest: largest(chosen.map(({ steps }) => steps)) };
  const operations = await reruns.operations(chosen[0], withOwnScales(simulation.settings));
  const settings = new AuditSettings(simulation, effort, operations, chosen.length);
  const reference = await reruns.solveEither(chosen, [settings.reference(1), settings.mild(1)]);

  const suspects = [
    ...simulation.outputs.flatMap(
      (output, k) => suspectOutput(output, k, chosen, reference, sdOf(moments[k])) ?? [],
    ),
    ...(trajectory && simulation.recording
      ? suspectRecords(simulation.recording, trajectory.member, trajectory.values, reference)
      : []),
  ];
  const findings = new Map<Quantity, Finding>();
  if (suspects.length > 0) {
    const truthOf = (quantity: Quantity, member: Audited): number =>
      quantity.valueIn(reference, chosen.indexOf(member));
    const experiments = new CauseFinder(plan, reruns, settings, suspects, truthOf);
    for (const quantity of suspects) {
      const finding = await experiments.explain(quantity);
      if (finding) findings.set(quantity, finding);
    }
  }

  const outputs = simulation.outputs.map(({ name }, k): OutputAudit => {
    const errors = differences(
      chosen.map(({ outputs }) => outputs[k]),
      reference.outputs[k],
    );
    return {
      output: name,
      error: orNull(rms(errors)),
      error_max: orNull(errors.length > 0 ? largest(errors) : Number.NaN),
      spread: orNull(sdOf(moments[k])),
      cause: [...findings].find(([quantity]) => quantity.name === name)?.[1].cause ?? null,
    };
  });
  const warnings = [...findings].map(
    ([{ name, finding }, { advice }]) => `The audit finds "${name}" ${finding}. ${advice}`,
  );
  return {
    audit: { members: chosen.length, outputs },
    warnings: [
      ...warnings.slice(0, outputs.length || MOST_RECORDED),
      ...disagreements(simulation, chosen, reference),
    ],
  };
}
