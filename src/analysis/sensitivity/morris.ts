// Morris screening. An elementary effect is the change in y over a jump, divided by the jump's share of the span from the lowest
// level to the highest. Off a lattice that span is the one of four levels. mu_star is the mean of |effect|, and sigma the effects' sd.
import type { WalkPlan } from "../../sampling/designs/morris.js";
import { Walk } from "../../sampling/designs/morris.js";
import { shiftedSquares } from "../moments.js";
import { type Estimator, ROUNDING, type Term } from "./estimator.js";

export function morrisEstimator(plan: WalkPlan): Estimator {
  const { factors, levels = 4 } = plan;
  const d = factors.names.length;
  const walk = new Walk(plan);
  const span = (levels - 1) / levels;
  const parameters = factors.names.map((_, i) => factors.of.flatMap((factor, k) => (factor === i ? k : [])));
  const effects = new Float64Array(d);
  // The sums are of each parameter's |effect|, effect and its square, and of y and its square.
  const [linear, squares, level, spread] = [d, 2 * d, 3 * d, 3 * d + 1];

  function findEffects(y: Float64Array, block: number): void {
    walk.moveTo(block);
    for (let step = 0; step < d; step++) {
      const i = walk.order[step];
      const own = parameters[i];
      // The parameters of a group jump each their own way, so its effect has no sign.
      let jump = own.length === 1 ? walk.to[own[0]] - walk.from[own[0]] : 0;
      for (let k = 0; own.length > 1 && k < own.length; k++)
        jump += Math.abs(walk.to[own[k]] - walk.from[own[k]]) / own.length;
      effects[i] = jump === 0 ? 0 : (span * (y[step + 1] - y[step])) / jump;
    }
  }

  return {
    rows: d + 1,
    factors: factors.names,
    blockName: "trajectories",
    terms: (["mu_star", "sigma"] as const).flatMap((index) =>
      Array.from({ length: d }, (_, parameter): Term => ({ index, parameter })),
    ),
    sumCount: spread + 1,
    fewestBlocks: 10,
    fits(values, parameter, block) {
      walk.moveTo(block);
      for (let step = 0; step < d; step++) {
        if (walk.order[step] !== factors.of[parameter] && values[step + 1] !== values[step]) return false;
      }
      return true;
    },
    originOf(y, block) {
      findEffects(y, block);
      return Float64Array.of(...effects, y[0]);
    },
    add(y, block, origin, sums, at) {
      findEffects(y, block);
      for (let i = 0; i < d; i++) {
        const deviation = effects[i] - origin[i];
        sums[at + i] += Math.abs(effects[i]);
        sums[at + linear + i] += deviation;
        sums[at + squares + i] += deviation * deviation;
      }
      for (let row = 0; row <= d; row++) {
        sums[at + level] += y[row] - origin[d];
        sums[at + spread] += (y[row] - origin[d]) ** 2;
      }
    },
    shift(sums, count, from, to) {
      const move = (first: number, second: number, terms: number, shift: number): void => {
        sums[second] = shiftedSquares(sums[second], sums[first], terms, shift);
        sums[first] += terms * shift;
      };
      for (let i = 0; i < d; i++) move(linear + i, squares + i, count, from[i] - to[i]);
      move(level, spread, count * (d + 1), from[d] - to[d]);
    },
    estimate(sums, count, origin, indices) {
      for (let i = 0; i < d; i++) {
        const scatter = sums[squares + i] - sums[linear + i] ** 2 / count;
        indices[i] = sums[i] / count;
        indices[d + i] =
          parameters[i].length > 1 ? Number.NaN : Math.sqrt(Math.max(0, scatter) / (count - 1));
      }
      return sums[spread] / (count * (d + 1)) > (ROUNDING * origin[d]) ** 2;
    },
  };
}
