// Finds the operation that leaves an output without a value, by asking for each operand as an output.

import { isSuccess, STIFF } from "../../kernel/status.js";
import type { Members } from "../../simulation/host/member-inputs.js";
import type { DirectOutput, Simulation } from "../../simulation/simulation.js";
import { abs, and, asReal, type Expr, not, select } from "../../symbolic/expr.js";
import { nodesOf } from "../../symbolic/graph.js";
import { implicitEngine } from "../fallback.js";
import { asCode } from "../wording.js";
import { type Boundary, boundariesIn, isArc, isPole, isUnused, nameOf, violation } from "./boundaries.js";
import type { Load } from "./experiments.js";

/** Operations of one output that are looked at. */
const MOST_SUSPECTS = 16;
const GROWING: ReadonlySet<string> = new Set(["exp", "sinh", "cosh", "pow", "mul"]);

/** Further outputs, and what their values show. */
interface Question {
  readonly outputs: readonly DirectOutput[];
  answer(values: readonly number[]): string | undefined;
}

/** The expression where the output reads it; or its extreme, if the output follows the whole run. */
const readLike = (output: DirectOutput, expression: Expr, extreme: "min" | "max"): DirectOutput =>
  output.form === "final" || output.form === "at"
    ? { ...output, expression }
    : { name: output.name, form: extreme, expression };

function ofBoundary(output: DirectOutput, boundary: Boundary): Question {
  const { node, operand, defined } = boundary;
  const violated = and(not(defined), not(isUnused(boundary, [output.expression])));
  const worst = (extreme: "min" | "max"): DirectOutput =>
    readLike(output, select(violated, operand, 0), extreme);
  return {
    outputs: [
      readLike(output, asReal(violated), "max"),
      worst("min"),
      ...(isArc(node) ? [worst("max")] : []),
    ],
    answer: ([found, low, high = 0]) =>
      found > 0 ? violation(boundary, high > -low ? high : low) : undefined,
  };
}

/** A denominator that passes through zero between the samples. */
const ofPole = (output: DirectOutput, boundary: Boundary): Question => ({
  outputs: (["min", "max"] as const).map((extreme) =>
    readLike(output, select(isUnused(boundary, [output.expression]), 0, boundary.margin), extreme),
  ),
  answer: ([low, high]) => (low < 0 && high > 0 ? `${nameOf(boundary)} passes through a pole` : undefined),
});

/** A part that has no value although its operands do, and are in its domain. */
const ofOverflow = (output: DirectOutput, part: Expr, text: () => string): Question => ({
  outputs: [part, ...part.args].map((value) => readLike(output, abs(value), "max")),
  answer: ([own, ...operands]) =>
    Number.isNaN(own) && operands.every(Number.isFinite) ? `${asCode(text())} overflows` : undefined,
});

function questionsOn(output: DirectOutput, { written }: Simulation): Question[] {
  const boundaries = boundariesIn([output.expression], written).slice(0, MOST_SUSPECTS);
  const nodes = new Set(nodesOf([output.expression]));
  const growing = written.parts.filter(([part]) => nodes.has(part) && GROWING.has(part.op));
  return [
    ...boundaries.map((boundary) => ofBoundary(output, boundary)),
    ...boundaries.filter(isPole).map((boundary) => ofPole(output, boundary)),
    ...growing.slice(0, MOST_SUSPECTS).map(([part, text]) => ofOverflow(output, part, text)),
  ];
}

/** Row i of `members` has no value for `outputs[i]`. Gives a sentence for each, if one is shown. */
export async function explainUndefined(
  simulation: Simulation,
  outputs: readonly DirectOutput[],
  members: Members,
  load: Load,
  signal?: AbortSignal,
): Promise<(string | undefined)[]> {
  const questions = outputs.map((output) => questionsOn(output, simulation));
  const asked = [...outputs, ...questions.flat().flatMap((question) => question.outputs)];
  const probe = { ...simulation, outputs: asked, recording: undefined };
  const engine = await load(probe);
  const explicit = await engine.solve(members, signal);
  const ofStiff = explicit.status.includes(STIFF)
    ? await ((await implicitEngine(probe, load)) ?? engine).solve(members, signal, {
        ...probe.settings,
        patient: true,
      })
    : explicit;

  return outputs.map((own, i) => {
    const outcome = explicit.status[i] === STIFF ? ofStiff : explicit;
    if (!isSuccess(outcome.status[i])) return undefined;
    const valueFor = (output: DirectOutput): number => outcome.outputs[asked.indexOf(output)][i];
    const member = `member ${members.indices[i]}`;
    if (!Number.isNaN(valueFor(own))) return `Solved again on the CPU in f64, ${member} has a value.`;
    const fact = questions[i]
      .map((question) => question.answer(question.outputs.map(valueFor)))
      .find(Boolean);
    return fact && `In ${member} ${fact}.`;
  });
}
