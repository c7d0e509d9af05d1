import { least, NEAR } from "../../dynamics/mechanical/singular/geometry.js";
import type { PassingMechanics } from "../../dynamics/mechanical/singular/passing-mechanics.js";
import { roughPower } from "../../kernel/elementary.js";
import { faultUnless, firstFault } from "../../kernel/status.js";
import {
  abs,
  and,
  clamp,
  div,
  gt,
  le,
  lift,
  lt,
  max,
  min,
  mul,
  not,
  ONE,
  or,
  select,
  sqrt,
  square,
  sub,
} from "../../symbolic/expr.js";
import type { Vector } from "../../symbolic/vector.js";
import { plus } from "../../symbolic/vector.js";
import type { Attempt, Step } from "../method.js";
import type { HalfExplicitAttempt } from "./nearby-step.js";
import { NearbyStep } from "./nearby-step.js";

/** The first stage checks no pivot, and covers a fifth of the step. A jump within it makes σ grow more than this. */
const MOST_RISE = 3.9;
/** After σ has fallen to this share, the next step could be long enough for such a jump. */
const STEEP_FALL = 0.6;
/** A step goes between these shares of the way to the pose, or multiplies its distance by the last. */
const [LEAST_APPROACH, MOST_APPROACH, RETREAT] = [0.3, 0.7, 3];
/** Shares of the wide σ: where the approach should end, and where no long step may. */
const [LANDING, PLUNGE] = [0.85, 0.55];
const PASSING_GROWTH = 1.3;
/** The error in a step's positions, as a share of the distance. */
const MOST_ERROR = 0.02;

/** The attempt as it must be judged if it is near a singular pose. `difference` is that from the embedded step. */
export function nearSingularPose(
  mechanics: PassingMechanics,
  step: Step,
  attempt: HalfExplicitAttempt,
  difference: Vector,
): Attempt {
  const { kernel, passage, layout } = mechanics;
  const { geometry } = passage;
  const { error, observed } = attempt;
  if (!error) return attempt;
  const [before, byMass] = [passage.shareByMass.value, mechanics.shareByMass(observed.factors)];
  const isNear = or(
    lt(min(before, byMass), NEAR),
    gt(byMass, mul(MOST_RISE ** 2, before)),
    lt(byMass, mul(STEEP_FALL ** 2, before)),
  );
  const nearby = new NearbyStep(mechanics, step, attempt);
  const [velocity, estimate] = [mechanics.velocities(observed.state), error.estimate].map((values) =>
    kernel.vector(values),
  );
  const [fault, mostGrowth, rise] = [attempt.fault, lift(RETREAT ** 2), ONE].map((value) =>
    kernel.variable(value),
  );
  const shares = kernel.vector(passage.passed.map(() => ONE));
  passage.magnification.set(1);

  kernel.when(isNear, () => {
    shares.set(nearby.shares);
    const own = least(shares.value);
    const r = nearby.rise(own);
    const passing = gt(passage.active.value, 0);
    const share = select(passing, min(own, square(passage.width.value)), own);
    const errs = div(
      geometry.length(layout.splitTangent(difference).q),
      mul(mul(MOST_ERROR, geometry.radius), sqrt(share)),
    );
    // Rounding spoils the held force if a passage begins much nearer than it should.
    const plunges = and(lt(r, 1 / 2), lt(own, square(mul(PLUNGE, nearby.wide))));
    const isShort = and(lt(r, MOST_RISE), not(plunges), or(gt(share, NEAR), le(errs, 1)));
    fault.set(
      firstFault(
        attempt.fault,
        faultUnless(isShort, "step_too_small"),
        faultUnless(nearby.keepsToBranch, "singular"),
      ),
    );
    rise.set(r);
    const approach = clamp(sub(1, div(mul(LANDING, nearby.wide), sqrt(own))), LEAST_APPROACH, MOST_APPROACH);
    const byDistance = div(mul(select(lt(r, 1), approach, RETREAT - 1), r), max(abs(sub(1, r)), 1e-3));
    mostGrowth.set(select(lt(r, STEEP_FALL), byDistance, mostGrowth.value));
    kernel.when(lt(share, NEAR), () => {
      const byError = mul(0.8, roughPower(max(errs, 1e-10), -1 / 5));
      mostGrowth.set(min(min(byDistance, byError), select(passing, PASSING_GROWTH, RETREAT ** 2)));
      estimate.set(nearby.estimate(difference, share));
      velocity.set(plus(velocity.value, nearby.workTakenBack));
      passage.magnification.set(div(select(passing, 1, NEAR), share));
    });
  });

  const [state, found, risen] = [
    layout.with(observed.state, { v: velocity.value }),
    shares.value,
    rise.value,
  ];
  const rate = layout.join({ ...layout.splitTangent(observed.rate), q: velocity.value });
  return {
    ...attempt,
    to: { ...attempt.to, state, rate },
    fault: fault.value,
    error: { ...error, estimate: estimate.value, mostGrowth: mostGrowth.value },
    accept() {
      passage.share.set(0);
      kernel.when(isNear, () => nearby.advance(found, risen));
      passage.shareByMass.set(byMass);
    },
  };
}
