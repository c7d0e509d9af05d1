import type { Place } from "../input/place.js";
import type { Model } from "../model/model.js";
import type { Design } from "../sampling/design.js";
import { sampleMembers } from "../sampling/designs/members.js";
import type { Schedule } from "../simulation/simulation.js";
import { type Expr, isConstant } from "../symbolic/expr.js";
import { evaluateRows, formulaOf } from "../symbolic/formula.js";
import type { TimeSpec } from "./schema.js";

const MEMBERS_AT_ONCE = 65_536;

interface LowerBound {
  readonly least: number;
  readonly remedy: string;
}

/** Reads times, which may depend on the parameters. Every member's is checked before any member runs. */
export class TimeReader {
  constructor(
    private readonly model: Model,
    private readonly design: Design,
  ) {}

  /** The time, and the latest that it is for any member. */
  read(text: string | number, place: Place, bound?: LowerBound): { time: Expr; latest: number } {
    const time = this.model.scope.real(text, "parameters", place);
    return { time, latest: this.check(time, place, bound) };
  }

  /** Gives the latest that the time is for any member. */
  check(time: Expr, place: Place, bound?: LowerBound): number {
    const earliest = bound?.least ?? Number.NEGATIVE_INFINITY;
    let latest = Number.NEGATIVE_INFINITY;
    const size = isConstant(time) ? 1 : this.design.size;
    for (let first = 0; first < size; first += MEMBERS_AT_ONCE) {
      const count = Math.min(MEMBERS_AT_ONCE, size - first);
      const columns = sampleMembers(this.design, first, count);
      const values = evaluateRows(formulaOf(time, this.model.varied), columns, count);
      for (let i = 0; i < count; i++) {
        latest = Math.max(latest, values[i]);
        if (Number.isFinite(values[i]) && values[i] >= earliest) continue;
        const whose = isConstant(time) ? "This" : `For member ${first + i} this`;
        const remedy = bound && values[i] < earliest ? bound.remedy : "Make it a finite time.";
        throw place.error(`${whose} is ${values[i]}.`, remedy);
      }
    }
    return latest;
  }
}

export function readSchedule(
  { start = 0, end, breakpoints = [] }: TimeSpec,
  times: TimeReader,
  place: Place,
): Schedule {
  const { time, latest } = times.read(end, place.at("end"), {
    least: start,
    remedy: `Make it at least time.start, ${start}; time runs forwards.`,
  });
  return {
    start,
    end: time,
    latestEnd: latest,
    breakpoints: breakpoints.map((text, i) => times.read(text, place.at("breakpoints", i)).time),
  };
}

export function checkWithin(time: number, { start, end, latestEnd }: Schedule, place: Place): void {
  const slack = 4 * Number.EPSILON * Math.abs(latestEnd);
  if (time < start || (isConstant(end) && time > latestEnd + slack)) {
    throw place.error(
      `${time} is outside the run, which goes from ${start} to ${latestEnd}.`,
      "Choose a time within it, or change `time`.",
    );
  }
}
