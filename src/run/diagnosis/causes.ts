// Reads the cause of a failure from the solution that leads up to it.

import { inWords } from "../../input/wording.js";
import { conditionsOf } from "../../problem/event.js";
import { equationsOf, type Problem } from "../../problem/problem.js";
import type { Simulation } from "../../simulation/simulation.js";
import { type Expr, ZERO } from "../../symbolic/expr.js";
import { paired, symbolsOf } from "../../symbolic/graph.js";
import type { Vector } from "../../symbolic/vector.js";
import { asCode, rounded } from "../wording.js";
import { type Approach, type Moment, momentOf, vanishes } from "./approach.js";
import { boundariesIn, isPole, isUnused, operandName, remedyFor, violation } from "./boundaries.js";
import type { Cause, Ending } from "./failure.js";
import { lostRank } from "./lost-rank.js";
import { lostRedundancy } from "./lost-redundancy.js";
import { passedStop } from "./passed-stop.js";

/** From the first size on a sum of a few terms overflows, and from the second a product. */
const [OVERFLOWING, SQUARE_OVERFLOWING] = [1e290, 1e145];
/** How far past the failure the solution is carried, as a share of the run. */
const BEYOND = 1e-9;
/** Steps, each half as long again as the last, that go from there to the whole run. */
const LONGER_LOOKS = 52;

/** An operation in the roots that has no value. */
function outsideDomain(roots: Vector, { written }: Simulation, at: Moment): Cause | undefined {
  const found = boundariesIn(roots, written).find(
    (boundary) =>
      boundary.node.args.map(at).every(Number.isFinite) &&
      !at(boundary.defined) &&
      !at(isUnused(boundary, roots)),
  );
  return found && { fact: violation(found, at(found.operand)), remedy: remedyFor(found), atEdge: true };
}

/** An operand that runs into the edge of a domain, or into a pole. */
function reachesBoundary(roots: Vector, { written }: Simulation, approach: Approach): Cause | undefined {
  const { last } = approach;
  const reached = boundariesIn(roots, written).filter((boundary) => {
    const { op, args } = boundary.node;
    const isPolynomial = op === "pow" && Number.isInteger(last(args[1])) && last(args[1]) >= 0;
    return (
      !isPolynomial && vanishes(approach, (at) => at(boundary.margin)) && !last(isUnused(boundary, roots))
    );
  });
  const found = reached.find((boundary) => !isPole(boundary)) ?? reached.at(0);
  if (!found) return undefined;
  const [name, value] = [operandName(found), rounded(last(found.operand))];
  const fact = !isPole(found)
    ? `${name} reaches the edge of its domain (it is ${value} at the last good step)`
    : found.node.op === "tan"
      ? `${name} reaches the pole at ${value}`
      : `${name} goes to zero (it is ${value} at the last good step)`;
  return {
    fact,
    remedy: `${remedyFor(found)} To end the run before that, use stop_when.`,
    atEdge: !isPole(found),
  };
}

/** States that gain as much in each thousandth of the time that is left, as a logarithm does, or more. */
function blowUp({ problem }: Simulation, { before, last }: Approach): Cause | undefined {
  if (before.length === 0) return undefined;
  const unbounded = problem.state.filter((state) => {
    const sizes = before.map((at) => Math.abs(at(state)));
    // The clock of a long run may be too coarse for the last sample.
    return [sizes, sizes.slice(1)].some(([a, b, c]) => b > 1.05 * a && c - b >= 0.8 * (b - a));
  });
  if (unbounded.length === 0) return undefined;
  const growth = (state: Expr): number => Math.abs(last(state) / before[1](state));
  const names = unbounded.sort((a, b) => growth(b) - growth(a)).map(({ name }) => asCode(name));
  return {
    fact: `${inWords(names)} ${names.length > 1 ? "blow" : "blows"} up in finite time (${names[0]} is ${rounded(last(unbounded[0]))} at the last good step)`,
    remedy: "If the model should do that, end the run before with stop_when or time.end.",
  };
}

function overflow({ problem, written }: Simulation, roots: Vector, at: Moment): Cause | undefined {
  const states = problem.state.map((state) => [state, () => state.name] as const);
  const beyond = (limit: number, named: typeof written.parts) =>
    named.find(
      ([part]) => Math.abs(at(part)) > limit && !at(isUnused({ node: part }, [...roots, ...problem.state])),
    );
  const found = beyond(OVERFLOWING, [...states, ...written.parts]) ?? beyond(SQUARE_OVERFLOWING, states);
  if (!found) return undefined;
  const [part, text] = found;
  return {
    fact: Number.isFinite(at(part))
      ? `${asCode(text())} has grown to ${rounded(at(part))}, and the arithmetic overflows`
      : `${asCode(text())} overflows`,
    remedy: "If the model should grow so, end the run before with stop_when or time.end, or rescale it.",
  };
}

/** The rates of those numbers of the state that have a formula for one. */
function explicitRates(problem: Problem): Vector {
  if (problem.form === "first-order" || problem.form === "dae") return problem.rates;
  if (problem.form !== "mechanical") return [];
  const { q, v } = problem.layout.split(problem.state);
  return [...problem.space.pointRate(q, v), ...v.map(() => ZERO), ...problem.extraRates];
}

/** One step of Euler's method. */
function carriedOn(problem: Problem, roots: Vector, at: Moment, h: number): Moment {
  const rates = explicitRates(problem);
  const symbols = symbolsOf([...roots, ...rates]);
  return momentOf([
    ...paired(symbols, symbols.map(at)),
    ...rates.map((rate, i) => [problem.state[i], at(problem.state[i]) + h * at(rate)] as const),
    [problem.time, at(problem.time) + h],
  ]);
}

/** An operation that loses its value as soon as the solution moves on. */
function justBeyond(roots: Vector, simulation: Simulation, last: Moment, span: number): Cause | undefined {
  const { problem, schedule } = simulation;
  // The host does not try a step again, so a linear DAE fails up to a whole step early.
  const early = problem.form === "linear";
  let at = last;
  for (let step = 0; step < (early ? LONGER_LOOKS : 2); step++) {
    at = carriedOn(problem, roots, at, Math.min(BEYOND * span * 1.5 ** step, span - at(problem.time)));
    const found = outsideDomain(roots, simulation, at);
    const when = early ? `at t = ${rounded(schedule.start + at(problem.time))}` : "an instant later";
    if (found) return { ...found, fact: `the solution cannot go on: ${when} ${found.fact}` };
  }
  return undefined;
}

/** `span` is the length of the member's whole run. */
export function causeOf(
  simulation: Simulation,
  { status }: Ending,
  approach: Approach,
  span: number,
): Cause | undefined {
  const { problem, written, events, stop } = simulation;
  const { last, before } = approach;
  const own = [...written.equations, ...conditionsOf(events), ...(stop ? [stop] : [])];
  const given = before.length === 0 ? [...problem.start, ...own] : own;
  const all = [...given, ...equationsOf(problem)];
  // Assembly that fails may have wandered anywhere.
  if (status === "not_assembled") {
    const symbols = symbolsOf(given);
    const guess = momentOf([
      ...paired(symbols, symbols.map(last)),
      ...paired(problem.state, problem.start.map(last)),
    ]);
    return outsideDomain(given, simulation, guess);
  }
  const inEvent = (): Cause | undefined =>
    outsideDomain(
      events.flatMap(({ values }) => values),
      simulation,
      before.at(-1) ?? last,
    );
  return (
    outsideDomain(given, simulation, last) ??
    reachesBoundary(own, simulation, approach) ??
    overflow(simulation, given, last) ??
    (status === "singular" && problem.form === "mechanical" ? passedStop(problem, last) : undefined) ??
    lostRank(problem, approach) ??
    outsideDomain(all, simulation, last) ??
    reachesBoundary(all, simulation, approach) ??
    blowUp(simulation, approach) ??
    (status === "singular" && problem.form === "mechanical"
      ? lostRedundancy(problem, last, span)
      : undefined) ??
    (status === "diverged" ? (justBeyond(own, simulation, last, span) ?? inEvent()) : undefined)
  );
}
