// Floors for a mechanism. Constraints and inertia pass motion and rounding from any coordinate to any other,
// so each has a small part of the largest, compared in the mass metric.

import type { Precision } from "../../../kernel/precision.js";
import type { MechanicalProblem } from "../../../problem/mechanical.js";
import { derivativeAlong } from "../../../symbolic/derivative.js";
import type { Expr } from "../../../symbolic/expr.js";
import { abs, add, div, gt, max, min, mul, select, sqrt, symbol, ZERO } from "../../../symbolic/expr.js";
import type { Substitution } from "../../../symbolic/graph.js";
import { paired } from "../../../symbolic/graph.js";
import { jacobianOf } from "../../../symbolic/jacobian.js";
import { plusGram } from "../../../symbolic/linalg/sparse.js";
import type { Vector } from "../../../symbolic/vector.js";
import { largest, plus, scaled } from "../../../symbolic/vector.js";
import { EquationFloors } from "./equation-floors.js";
import type { FloorRule } from "./floor.js";
import { following, ROUNDINGS, valueOrZero } from "./floor.js";

/** The part of the largest scale that every position or velocity has. */
const SHARED = 1e-4;

/** For each coordinate, the slopes of its own force by its position and by its velocity. */
function ownSlopes({ layout, space, state, force }: MechanicalProblem): Vector[] {
  const { q, v } = layout.split(state);
  const offsets = v.map(() => symbol("offset"));
  const along = derivativeAlong(paired(q, space.pointRate(q, offsets)));
  const [stiffness, damping] = [
    jacobianOf(
      force.map((load) => along(load)),
      offsets,
    ),
    jacobianOf(force, v),
  ];
  return force.map((_, i) => [stiffness, damping].map((matrix) => matrix[i].get(i) ?? ZERO));
}

/** Only an `implicit` method's steps can outlast a stiff spring's response. */
export function mechanismFloors(
  problem: MechanicalProblem,
  noise: Substitution,
  { epsilon }: Precision,
  implicit: boolean,
): FloorRule {
  const { layout, space, mass, jacobian, augmentation, force, forceSizes, extraRates } = problem;
  const inertias = plusGram(mass, jacobian, augmentation).map((row, i) => row.get(i) ?? ZERO);
  const slopes = implicit ? ownSlopes(problem) : undefined;
  const rates = [...layout.split(problem.state).q, ...force].map(() => undefined);
  const extra =
    extraRates.length > 0
      ? new EquationFloors({ ...problem, rates: [...rates, ...extraRates], constraints: [] }, noise)
      : undefined;

  return {
    integrated: layout.space.dimension,
    fades: false,
    floors(moment) {
      const { at, h, share, state } = moment;
      const masses = inertias.map((inertia) => abs(at(inertia)));
      const per = (value: Expr, divisor: Expr): Expr => select(gt(divisor, 0), div(value, divisor), 0);
      // A light body beside a very heavy one is not allowed more than the largest value itself.
      const shared = (values: Vector): Vector => {
        const weighted = largest(values.map((value, i) => mul(value, sqrt(masses[i]))));
        return masses.map((own) => min(per(weighted, sqrt(own)), largest(values)));
      };
      const peaks = layout.splitTangent(moment.peaks);
      const part = max(mul(SHARED, share), ROUNDINGS * epsilon);
      // Constraints that are nearly dependent magnify the rounding of the loads that they carry.
      const uncertain = (forceSizes ?? force).map((load) =>
        add(valueOrZero(noise(load), at), mul(forceSizes ? part : mul(SHARED, share), abs(at(load)))),
      );
      const gained = uncertain.map((load, i) => {
        const [stiffness, damping] = slopes?.[i].map((slope) =>
          per(abs(valueOrZero(slope, at)), masses[i]),
        ) ?? [ZERO, ZERO];
        return mul(per(load, masses[i]), following(h, max(sqrt(stiffness), damping)));
      });
      const v = plus(scaled(part, shared(peaks.v)), shared(gained));
      const q = plus(scaled(part, shared(peaks.q)), scaled(h, v));
      const known = [...space.pointRate(layout.split(state).q, q).map(abs), ...v];
      return layout.join({ q, v, z: extra ? layout.split(extra.floors(moment, known)).z : [] });
    },
  };
}
