import { domainOf } from "../../symbolic/domain.js";
import { ONE } from "../../symbolic/expr.js";
import type { Substitution } from "../../symbolic/graph.js";
import { paired } from "../../symbolic/graph.js";
import type { Field } from "../../symbolic/linalg/field.js";
import type { Factors } from "../../symbolic/linalg/lu.js";
import { bordered, factorGeneral, weightedSum } from "../../symbolic/linalg/lu.js";
import { mapEntries, sparseRow, times } from "../../symbolic/linalg/sparse.js";
import { minus, zeros } from "../../symbolic/vector.js";
import type { ImplicitForm, ImplicitStage } from "../implicit-form.js";
import { PIVOT_TOLERANCE, usable } from "../newton-matrix.js";
import type { MechanicalEquations, MechanicalEvaluation } from "./equations.js";
import { Tangents } from "./tangents.js";

/** The index-2 equations  Θ' = T⁻¹(Θ) v,  M v' + Bᵀλ = f,  z' = r,  B v + β = 0. */
export function mechanicalForm(mechanics: MechanicalEquations): ImplicitForm<MechanicalEvaluation> {
  const {
    space,
    layout,
    accelerations,
    multipliers,
    jacobian,
    firstOptionalRow = jacobian.length,
  } = mechanics.problem;
  const n = space.dimension;
  const tangents = new Tangents(mechanics);
  const equations = [...tangents.dynamicResidual, ...tangents.extraResidual, ...mechanics.velocityResiduals];
  // diag(M, I), which multiplies (v', z').
  const inertia = [...mechanics.metric, ...tangents.extraSlopes.map((_, i) => sparseRow([[n + i, ONE]]))];
  const domain = domainOf(equations);
  const bind = ({ state, slope, algebraic, stageTime }: ImplicitStage): Substitution =>
    mechanics.at(state, stageTime, [
      ...paired(accelerations, layout.splitTangent(slope).v),
      ...paired(tangents.extraSlopes, layout.splitTangent(slope).z),
      ...paired(multipliers, algebraic),
    ]);

  return {
    algebraicAt: ({ augmented }) => augmented,
    residual(stage) {
      const at = bind(stage);
      const [slope, offset] = [stage.slope, stage.offset].map((tangent) => layout.splitTangent(tangent).q);
      const kinematic = minus(slope, space.dexpInv(offset, layout.split(stage.state).v));
      return { values: [...kinematic, ...equations.map(at)], defined: at(domain) };
    },
    pencil<T>(stage: ImplicitStage, field: Field<T>, shift: T): Factors<T> {
      // The first row gives ΔΘ = (r + Δv)/shift, which leaves a saddle-point system for (Δv, Δz) and Δλ.
      const at = bind(stage);
      const [M, B] = [inertia, jacobian].map((matrix) => mapEntries(matrix, at));
      const [D, K, Z] = [tangents.damping, tangents.stiffness, tangents.velocityConstraintJacobian].map(
        (matrix) => usable(matrix, at),
      );
      const [one, inverse] = [field.of(1), field.inverse(shift)];
      const matrix = bordered(
        weightedSum(field, [
          [shift, M],
          [one, D],
          [inverse, K],
        ]),
        weightedSum(field, [
          [one, B],
          [inverse, Z],
        ]),
        weightedSum(field, [[one, B]]),
      );
      const { pivotOk, solve } = factorGeneral(
        field,
        matrix,
        inertia.length,
        PIVOT_TOLERANCE,
        inertia.length + firstOptionalRow,
      );
      return {
        pivotOk,
        solve(right) {
          const lead = right.slice(0, n).map((r) => field.mul(inverse, r));
          const rest = [...K, ...Z].map((row, i) =>
            [...row].reduce(
              (r, [j, entry]) => field.sub(r, field.mul(field.of(entry), lead[j])),
              right[n + i],
            ),
          );
          const solved = solve(rest);
          return [...lead.map((r, i) => field.add(r, field.mul(inverse, solved[i]))), ...solved];
        },
      };
    },
    inertia(stage, tangent) {
      const parts = layout.splitTangent(tangent);
      const v = times(mapEntries(mechanics.metric, bind(stage)), parts.v);
      return [...layout.join({ ...parts, v }), ...zeros(jacobian.length)];
    },
  };
}
