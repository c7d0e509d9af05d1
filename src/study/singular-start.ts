// Warns if a mechanism starts at a singular pose and its velocity does not tell which branch it should take.

import { chooseBranch, mayStartSingular } from "../dynamics/mechanical/singular/branch.js";
import { NEAR, shareOf } from "../dynamics/mechanical/singular/geometry.js";
import { PassingMechanics } from "../dynamics/mechanical/singular/passing-mechanics.js";
import { mayTurnSingular } from "../dynamics/mechanical/singular/regularity.js";
import { rounded } from "../input/wording.js";
import { Builder } from "../kernel/builder.js";
import { interpret } from "../kernel/interpret.js";
import { F64 } from "../kernel/precision.js";
import { implementationOf } from "../methods/method.js";
import type { Model } from "../model/model.js";
import type { Design } from "../sampling/design.js";
import type { Simulation } from "../simulation/simulation.js";
import { ONE, ZERO } from "../symbolic/expr.js";
import { evaluator, paired, symbolsOf } from "../symbolic/graph.js";
import { outermostMembers } from "./outermost.js";

/** Numbers that are typed to three digits miss each other by up to this share. */
const TYPED = 5e-3;
const [MOST_SEARCHED, MOST_ASSEMBLED] = [16, 9];

export function singularStartWarnings(
  { problem, varied, events }: Model,
  design: Design,
  { method, options, settings }: Simulation,
): string[] {
  if (problem.form !== "mechanical") return [];
  const kernel = new Builder();
  const context = {
    problem,
    kernel,
    precision: F64,
    options,
    fixedStep: settings.step === undefined ? undefined : ONE,
  };
  const mechanics =
    mayTurnSingular(problem) && implementationOf(method, problem)?.stepper?.(context).dynamics;
  if (!(mechanics instanceof PassingMechanics) || !mayStartSingular(mechanics)) return [];

  const atStart = { time: ZERO, inside: ZERO };
  const drawnShare = mechanics.at(problem.start, atStart)(shareOf(problem, mechanics.metric));
  const deciding = symbolsOf([...problem.start, ...problem.holonomic]);
  const columns = deciding.map((name) => varied.indexOf(name)).filter((column) => column >= 0);
  const suspects = outermostMembers(design, columns.slice(0, MOST_SEARCHED))
    .map(({ index, values }) => ({
      index,
      sample: [...paired(varied, values), ...events.map(({ count }) => [count, 0] as const)],
    }))
    .filter(({ sample }) => evaluator(sample)(drawnShare) < NEAR)
    .slice(0, MOST_ASSEMBLED);
  if (suspects.length === 0) return [];

  const [block, { fromRest, miss, fault }] = kernel.phase(() => {
    const { state, fault } = mechanics.assemble(atStart);
    mechanics.passage.geometry.begin((given) => mechanics.at(given, atStart));
    return { ...chooseBranch(mechanics, state, atStart), fault };
  });
  for (const { index, sample } of suspects) {
    const value = interpret(block, sample);
    if (value(fault) !== 0 || !(value(miss) > TYPED)) continue;
    const choice =
      value(fromRest) > 0
        ? "its loop is at rest. It takes the branch that is nearest to its acceleration"
        : `its velocity lies on none of them. It takes the nearest, which changes that velocity by ${rounded(100 * value(miss), 2)}%`;
    return [
      `${design.size > 1 ? `Member ${index}` : "The mechanism"} starts at a singular pose, where branches of its motion meet, and ${choice}. To choose a branch, give every part of the loop its velocity on that branch, or start away from this pose.`,
    ];
  }
  return [];
}
