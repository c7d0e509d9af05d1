// Tells what holds for every member, by trying a few: the nominal one, the ends of each range, and one that is off all of those.

import { rotationMatrix } from "../../../problem/groups/quaternion.js";
import type { Matrix } from "../../../problem/groups/spatial.js";
import type { Expr } from "../../../symbolic/expr.js";
import { constant } from "../../../symbolic/expr.js";
import { evaluator, symbolsOf } from "../../../symbolic/graph.js";
import type { Vector } from "../../../symbolic/vector.js";
import { largest } from "../../../symbolic/vector.js";
import type { Sample } from "../../kind.js";

/** Below this share of its scale, a number is what rounding left of a zero. */
const ROUNDING = 64 * Number.EPSILON;

export class Probes {
  readonly samples: readonly Sample[];
  /** The mechanism's size. */
  readonly extent: number;
  private readonly values: readonly ((expression: Expr) => number)[];

  /** `geometry` is all that will be asked about, so members that agree in it need not be tried twice. */
  constructor(samples: readonly Sample[], geometry: Vector, lengths: Vector) {
    const [nominal] = samples;
    const used = new Set(symbolsOf(geometry));
    const ends = samples.filter((sample) =>
      sample.some(([name, x], i) => used.has(name) && x !== nominal[i][1]),
    );
    const generic = nominal.map(([name, x], i) => {
      const end = ends.find((sample) => sample[i][1] !== x)?.[i][1] ?? x;
      return [name, x + (end - x) * (0.5 + 0.3 * Math.sin(i + 1))] as const;
    });
    this.samples = ends.length > 0 ? [nominal, ...ends, generic] : [nominal];
    this.values = this.samples.map((sample) => evaluator(sample));
    this.extent = this.values[0](largest(lengths));
  }

  /** Restores the zeros, and in a unit vector the ones, that changes of axes blurred, so that they fold away. */
  tidied(vector: Vector, scale: number): Vector {
    const exact = scale === 1 ? [0, 1, -1] : [0];
    return vector.map((entry) => {
      const found = exact.find((x) =>
        this.values.every((value) => Math.abs(value(entry) - x) <= ROUNDING * scale),
      );
      return found === undefined ? entry : constant(found);
    });
  }

  /** The matrix of a turn that depends on parameters alone. */
  matrix(turn: Vector): Matrix {
    return rotationMatrix(turn).map((row) => this.tidied(row, 1));
  }
}
