// The QR methods give a linear model's exponents and no solution; the other methods, the reverse.

import { blocksOf } from "../dynamics/linear/pencil.js";
import type { Place } from "../input/place.js";
import type { SolverSpec } from "../methods/registry.js";
import { METHODS } from "../methods/registry.js";
import { givesSpectrum } from "../methods/spectrum/qr.js";
import type { Model } from "../model/model.js";
import { regularityOf, reportRegularity } from "../model/regularity.js";
import type { LinearProblem } from "../problem/linear.js";
import type { Simulation } from "../simulation/simulation.js";
import { expressionsIn } from "../simulation/simulation.js";
import type { Expr } from "../symbolic/expr.js";
import { dependsOn, evaluator } from "../symbolic/graph.js";
import type { Solver } from "./solver.js";

/** How many times shorter than a convergence study's finest step that of its reference is. */
const REFINEMENT = 8;

/** The reference of a convergence study of exponents, which no method with error control gives. */
export function spectrumReference(
  first: string | undefined,
  steps: readonly number[] | undefined,
  { method, exponents, basis, transient, averaging, averaging_slices }: SolverSpec,
): SolverSpec | undefined {
  const chosen = METHODS.find(({ name }) => name === (first ?? method));
  if (!chosen || !steps || !givesSpectrum(chosen)) return undefined;
  const shared = Object.entries({ exponents, basis, transient, averaging, averaging_slices });
  return {
    method: chosen.name,
    step: Math.min(...steps) / REFINEMENT,
    ...Object.fromEntries(shared.filter(([, value]) => value !== undefined)),
  };
}

function checkAsked(
  expression: Expr,
  problem: LinearProblem,
  { method, options }: Solver,
  place: Place,
): void {
  const count = givesSpectrum(method) ? (options.exponents ?? 0) : 0;
  const missing = problem.spectrum.flatMap((own, i) =>
    i >= count ? Object.values(own) : i === count - 1 ? [own.separation] : [],
  );
  if (dependsOn([expression], missing)) {
    throw count === 0
      ? place.error(`${method.name} computes no exponents.`, "Choose qr-continuous or qr-discrete.")
      : place.error(
          `This needs more exponents than the ${count} computed.`,
          "Raise solver.exponents, up to the number of rows of E that are not zero.",
        );
  }
  if (count > 0 && dependsOn([expression], [...problem.state, ...problem.rates])) {
    throw place.error(
      `${method.name} computes exponents, and not the states.`,
      "Ask for lyapunov_1, sacker_sell_1_high and the like, or choose another method.",
    );
  }
}

/** Gives warnings. `place` is the study's. */
export function checkSpectrum(
  { problem, outputs, recording, stop }: Simulation,
  solvers: readonly Solver[],
  { samples }: Model,
  place: Place,
): string[] {
  if (problem.form !== "linear") return [];
  for (const solver of solvers) {
    for (const output of outputs)
      for (const expression of expressionsIn(output))
        checkAsked(expression, problem, solver, place.at("outputs", output.name));
    for (const value of recording?.values ?? []) checkAsked(value, problem, solver, place.at("record"));
    if (stop) checkAsked(stop, problem, solver, place.at("stop_when"));
    const [{ averaging }, { step = 0 }] = [solver.options, solver.settings];
    if (givesSpectrum(solver.method) && averaging !== undefined && averaging < step) {
      throw place
        .at("solver", "averaging")
        .error(
          `The averaging time, ${averaging}, is shorter than the step.`,
          "Lengthen it, or shorten the step.",
        );
    }
  }
  if (!solvers.some(({ method }) => givesSpectrum(method))) return [];

  const { E1, A2 } = blocksOf(problem);
  const verdicts = samples.map((sample) => {
    const value = evaluator([...sample, [problem.time, 0]]);
    return regularityOf([...E1, ...A2].map((row) => row.map(value)));
  });
  const subject = {
    matrix: "E, with the rows of A in place of its zero rows,",
    remedy: "The QR methods need every constraint, hidden ones included, as a row in which E is zero.",
    place: problem.place.at("E"),
  };
  const warnings: string[] = [];
  reportRegularity(verdicts, subject, (message) => warnings.push(message));
  return warnings;
}
