// End stops during the search for an equilibrium, by an active set: a step ends on the first stop that it meets, which
// then holds its coordinate until it would have to pull.
import type { Limits, Restraint } from "../../../problem/restraint.js";
import {
  abs,
  add,
  and,
  div,
  type Expr,
  eq,
  FALSE,
  gt,
  le,
  min,
  mul,
  neg,
  not,
  ONE,
  or,
  select,
  sub,
} from "../../../symbolic/expr.js";
import type { Substitution } from "../../../symbolic/graph.js";
import { mapEntries, times } from "../../../symbolic/linalg/sparse.js";
import type { Vector } from "../../../symbolic/vector.js";

export type Stop = Limits & Pick<Restraint, "position" | "gradient">;

/** Stops that a step meets within this factor of each other are met together. */
const TOGETHER = 1.001;

export class ActiveStops {
  /** `sides` has 1 for a coordinate that is on its upper stop, −1 on its lower, and 0 if it is free. */
  constructor(
    private readonly stops: readonly Stop[],
    readonly sides: Vector,
    private readonly epsilon: number,
  ) {}

  /** In the model's symbols. Zero for a free coordinate. */
  get residuals(): Vector {
    return this.stops.map(({ position, low, high }, k) =>
      select(eq(this.sides[k], 0), 0, sub(position, select(gt(this.sides[k], 0), high, low))),
    );
  }

  /** The share of a step that comes before the first stop, and the sides after that much of it. */
  cut(at: Substitution, step: Vector): { share: Expr; sides: Vector } {
    const changes = times(
      mapEntries(
        this.stops.map(({ gradient }) => gradient),
        at,
      ),
      step,
    );
    const meetings = this.stops.map(({ position, low, high, scale }, k) => {
      const [above, below] = [sub(high, position), sub(position, low)].map(at);
      const slack = mul(4 * this.epsilon, at(scale));
      const upwards = gt(changes[k], add(above, slack));
      const meets = and(eq(this.sides[k], 0), or(upwards, gt(neg(changes[k]), add(below, slack))));
      const room = select(upwards, above, below);
      const share = select(meets, select(gt(room, 0), div(room, abs(changes[k])), 0), 1);
      return { meets, share, side: select(upwards, 1, -1) };
    });
    const share = meetings.reduce((least, meeting) => min(least, meeting.share), ONE);
    return {
      share,
      sides: meetings.map((own, k) =>
        select(and(own.meets, le(own.share, mul(TOGETHER, share))), own.side, this.sides[k]),
      ),
    };
  }

  /**
   * For each stop, whether it lets go. Only the first that pulls does so, which keeps the set from cycling. Once all is
   * `balanced`, one that carries nothing lets go too, since it could hide an instability.
   */
  releases(multipliers: Vector, noise: Vector, balanced: Expr): Vector {
    let earlier = FALSE;
    return this.sides.map((side, k) => {
      const least = select(balanced, noise[k], neg(noise[k]));
      const releases = and(not(earlier), gt(abs(side), 0), le(mul(side, multipliers[k]), least));
      earlier = or(earlier, releases);
      return releases;
    });
  }
}
