// Warns if assembly changes a starting velocity that the user gave. A few members are assembled on the host,
// by the code that their kernels run.
import { Mechanics } from "../dynamics/mechanical/mechanics.js";
import { withAllowedVelocities } from "../dynamics/mechanical/start.js";
import { inWords, rounded } from "../input/wording.js";
import { Builder } from "../kernel/builder.js";
import { interpret } from "../kernel/interpret.js";
import { F64 } from "../kernel/precision.js";
import { largest, type Numbers } from "../linalg/dense.js";
import type { GivenVelocity, Sample } from "../model/kind.js";
import type { Model } from "../model/model.js";
import type { MechanicalProblem } from "../problem/mechanical.js";
import type { Design } from "../sampling/design.js";
import type { Schedule } from "../simulation/simulation.js";
import { roundingScale } from "../symbolic/derivative.js";
import { isZero, ZERO } from "../symbolic/expr.js";
import { evaluator, paired, substitution, symbolsOf } from "../symbolic/graph.js";
import { entriesOf, times } from "../symbolic/linalg/sparse.js";
import { plus } from "../symbolic/vector.js";
import { type Member, outermostMembers } from "./outermost.js";

/** Numbers that are typed to three digits miss each other by up to this share. */
const TYPED = 5e-3;
/** A change by this share counts even where it is slight beside the whole motion, as for a light part. */
const PLAIN = 0.03;
const [ROUNDING, SHOWN_AS_ZERO] = [1e-12, 1e-6];
/** Parameters whose ends are looked at, members that are assembled, and velocities in the warning. */
const [MOST_SEARCHED, MOST_ASSEMBLED, MOST_NAMED] = [16, 9, 3];

interface Change {
  readonly velocity: GivenVelocity;
  readonly given: Numbers;
  readonly became: Numbers;
}

/** Tells whether a member's start is on its constraints as it was given, which is cheaper than assembling it. */
function consistencyTest(problem: MechanicalProblem): (sample: Sample) => boolean {
  const { holonomic, jacobian, bias, layout, state, start, time, startRows } = problem;
  const starts = [...startRows.positions, ...startRows.velocities].map(({ residual }) => residual);
  const residuals = [...holonomic, ...starts, ...plus(times(jacobian, layout.split(state).v), bias)];
  const scale = roundingScale();
  return (sample) => {
    const value = evaluator([...sample, [time, 0], ...paired(state, start.map(evaluator(sample)))]);
    return residuals.every((residual) => Math.abs(value(residual)) <= ROUNDING * value(scale(residual)));
  };
}

/** Gives the changes for a member, or undefined if it cannot be assembled, which the run reports. */
function changeFinder(
  problem: MechanicalProblem,
  velocities: readonly GivenVelocity[],
  duration: number,
): (sample: Sample) => Change[] | undefined {
  const kernel = new Builder();
  const mechanics = new Mechanics(problem, kernel, F64);
  const atStart = { time: ZERO, inside: ZERO };
  const [block, assembled] = kernel.phase(() => mechanics.assemble(atStart));
  const state = withAllowedVelocities(mechanics, assembled.state, atStart, F64);
  const [before, after] = [mechanics.at(problem.start, atStart), mechanics.at(state, atStart)];
  const masses = mechanics.metric.map((row, j) => after(row.get(j) ?? ZERO));
  const reach = problem.space.magnitude(mechanics.positions(state));

  return (sample) => {
    const value = interpret(block, sample);
    if (value(assembled.fault) !== 0) return undefined;
    // Times the root of its mass, every velocity has the same unit.
    const roots = masses.map((mass) => Math.sqrt(value(mass)));
    const size = (tangent: Numbers): number => Math.hypot(...tangent.map((x, j) => x * roots[j]));
    const motion = Math.max(...[problem.start, state].map((y) => size(mechanics.velocities(y).map(value))));
    const noise = ROUNDING * Math.max(motion, duration > 0 ? size(reach.map(value)) / duration : 0);

    return velocities.flatMap((velocity) => {
      const [given, became] = [velocity.given ?? velocity.value.map(before), velocity.value.map(after)].map(
        (values) => values.map(value),
      );
      const isChanged = velocity.directions.some((j, i) => {
        const [own, change] = [given[i], became[i] - given[i]].map((x) => Math.abs(x) * roots[j]);
        return (
          (change > TYPED * Math.max(own, motion) && change > noise) || (own > noise && change > PLAIN * own)
        );
      });
      const cleared = (numbers: Numbers): Numbers =>
        numbers.map((x) => (Math.abs(x) > SHOWN_AS_ZERO * largest([...given, ...became]) ? x : 0));
      return isChanged ? { velocity, given: cleared(given), became: cleared(became) } : [];
    });
  };
}

function shown(numbers: Numbers): string {
  const text = numbers.map((x) => rounded(x, 4)).join(", ");
  return numbers.length > 1 ? `[${text}]` : text;
}

/** `hold` is advised only if a trial shows that it keeps the velocities. */
function remedy(
  problem: MechanicalProblem,
  given: readonly GivenVelocity[],
  changed: readonly GivenVelocity[],
  keeps: (problem: MechanicalProblem, velocities: readonly GivenVelocity[]) => boolean,
): string {
  const agree = "give velocities that agree with the constraints";
  const free = changed.filter(
    ({ hold, directions }) => hold && !directions.every((j) => problem.held.has(j)),
  );
  const canHold = (some: readonly GivenVelocity[], kept = some): boolean =>
    some.length > 0 &&
    keeps({ ...problem, held: new Set([...problem.held, ...some.flatMap((v) => v.directions)]) }, kept);
  const add = (some: readonly GivenVelocity[]): string =>
    `add ${inWords(some.map(({ hold }) => `${hold}`))} to the model's \`hold\``;
  if (free.length === changed.length && canHold(free, given))
    return `To keep ${free.length > 1 ? "them" : "it"}, ${add(free)}, or ${agree}.`;
  if (changed.length > 1 && canHold(free.slice(0, 1)))
    return `Either ${agree}, or choose one to keep and leave out the others: for \`${free[0].key}\`, ${add([free[0]])}.`;
  return `The constraints and drives do not allow what was given, so ${agree}, or leave out those that follow from them.`;
}

function droppedVelocityWarnings({ layout, state, start, startRows }: MechanicalProblem): string[] {
  const atRest = substitution(layout.split(state).v.map((velocity) => [velocity, ZERO]));
  const given = [...layout.split(start).v, ...startRows.velocities.map(({ residual }) => atRest(residual))];
  return given.every(isZero)
    ? []
    : [
        "`start: equilibrium` starts at rest, so the velocities that were given are not used. Remove them, or set them with an event at the start.",
      ];
}

export function startingVelocityWarnings(model: Model, design: Design, schedule: Schedule): string[] {
  const { absolute, givenVelocities = [], varied, events } = model;
  const problem = absolute ?? model.problem;
  if (problem.form === "mechanical" && problem.startsInEquilibrium) return droppedVelocityWarnings(problem);
  if (problem.form !== "mechanical" || problem.jacobian.length === 0 || givenVelocities.length === 0)
    return [];

  // The parameters of the velocities come first, since the number of members is limited.
  const deciding = symbolsOf([
    ...problem.layout.split(problem.start).v,
    ...problem.bias,
    ...problem.start,
    ...problem.holonomic,
    ...entriesOf([...problem.jacobian, ...problem.mass]),
  ]);
  const columns = deciding.map((name) => varied.indexOf(name)).filter((column) => column >= 0);
  const sampleOf = ({ values }: Member): Sample => [
    ...paired(varied, values),
    ...events.map(({ count }) => [count, 0] as const),
  ];
  const isConsistent = consistencyTest(problem);
  const members = outermostMembers(design, columns.slice(0, MOST_SEARCHED))
    .filter((member) => !isConsistent(sampleOf(member)))
    .slice(0, MOST_ASSEMBLED);
  if (members.length === 0) return [];
  const duration = schedule.latestEnd - schedule.start;
  const changesIn = changeFinder(problem, givenVelocities, duration);

  for (const member of members) {
    // The nodes of a rod share a key.
    const all = changesIn(sampleOf(member)) ?? [];
    const changes = [...new Map(all.map((change) => [change.velocity.key, change])).values()];
    if (changes.length === 0) continue;
    const named = changes
      .slice(0, MOST_NAMED)
      .map(({ velocity, given, became }) => `\`${velocity.key}\` from ${shown(given)} to ${shown(became)}`);
    const rest = changes.length > MOST_NAMED ? [`${changes.length - MOST_NAMED} more`] : [];
    const whose = design.size > 1 ? `, as in member ${member.index}` : "";
    const advice = remedy(
      problem,
      givenVelocities,
      changes.map(({ velocity }) => velocity),
      (holding, kept) => changeFinder(holding, kept, duration)(sampleOf(member))?.length === 0,
    );
    return [
      `Assembly changed ${changes.length > 1 ? "starting velocities that were" : "a starting velocity that was"} given${whose}: ${inWords([...named, ...rest])}. Velocities that are left out start at 0, and all are then projected onto the constraints. ${advice}`,
    ];
  }
  return [];
}
