import { unitFromBits } from "../cubes/cube.js";
import { axisKeys, threefry } from "../cubes/hash.js";
import { checkBlocks } from "./blocks.js";
import { type Factors, factorsOf } from "./groups.js";
import { DEFAULT_SIZE, type DesignInput, describeVaried, type Members } from "./members.js";

/** The streams of a parameter's random numbers. */
const [START, ORDER, STEP] = [0, 1, 2];

export interface WalkPlan {
  readonly factors: Factors;
  readonly seed: number;
  /** The points of a lattice. Without it they come from a continuum. */
  readonly levels: number | undefined;
  /** For each parameter, the number of its values if it is a list. */
  readonly lengths: readonly (number | undefined)[];
}

/** One of Morris's trajectories: a point, and then a jump of each factor in turn. Coordinates are probabilities. */
export class Walk {
  /** The factor that each step moves, and the step that moves each factor. */
  readonly order: Int32Array;
  readonly stepOf: Int32Array;
  /** Each parameter before its jump and after it. */
  readonly from: Float64Array;
  readonly to: Float64Array;
  private readonly keys: readonly Int32Array[];
  private readonly bits = new Int32Array(2);
  private trajectory = -1;

  constructor(private readonly plan: WalkPlan) {
    const { names, of } = plan.factors;
    [this.order, this.stepOf] = [new Int32Array(names.length), new Int32Array(names.length)];
    [this.from, this.to] = [new Float64Array(of.length), new Float64Array(of.length)];
    this.keys = of.map((_, k) => axisKeys(plan.seed, k, 2));
  }

  moveTo(trajectory: number): void {
    if (trajectory === this.trajectory) return;
    this.trajectory = trajectory;
    const { order, stepOf } = this;
    for (let k = 0; k < order.length; k++) {
      // The Fisher–Yates shuffle, growing the permutation by one.
      const slot = Math.floor(this.draw(k, ORDER) * (k + 1));
      order[k] = order[slot];
      order[slot] = k;
    }
    for (let step = 0; step < order.length; step++) stepOf[order[step]] = step;
    for (let k = 0; k < this.from.length; k++) this.drawJump(k);
  }

  /** A jump goes round the unit interval, so both its ends are uniform. Off a lattice its length is random, so no period hides it. */
  private drawJump(k: number): void {
    const { levels, lengths } = this.plan;
    const [start, cells] = [this.draw(k, START), levels ?? lengths[k]];
    const jump = levels ? 0.5 : 0.25 + 0.5 * this.draw(k, STEP);
    if (cells) {
      const cell = Math.floor(start * cells);
      const cellsJumped = Math.max(1, Math.min(Math.round(jump * cells), cells - 1));
      [this.from[k], this.to[k]] = [(cell + 0.5) / cells, (((cell + cellsJumped) % cells) + 0.5) / cells];
    } else [this.from[k], this.to[k]] = [start, Math.max((start + jump) % 1, 2 ** -53)];
  }

  private draw(parameter: number, stream: number): number {
    threefry(this.keys[parameter], this.trajectory | 0, stream, this.bits);
    return unitFromBits(this.bits[0], this.bits[1]);
  }
}

/** Level k of p is the quantile (k + ½) / p, so that an unbounded distribution has finite levels. */
export function morris(input: DesignInput): Members {
  const { varied, size = DEFAULT_SIZE, seed, place } = input;
  const { levels, drop_failed = false, groups } = input.options;
  checkBlocks("morris", size, input);
  if (levels !== undefined && levels % 2 !== 0) {
    throw place
      .at("design", "levels")
      .error(
        `A jump spans half of the levels, and ${levels} is odd.`,
        `Write ${levels - 1} or ${levels + 1}.`,
      );
  }

  const factors = factorsOf(
    varied.map(({ name }) => name),
    groups,
  );
  const rows = factors.names.length + 1;
  const walk = new Walk({
    factors,
    seed,
    levels,
    lengths: varied.map(({ distribution }) => distribution.list?.length),
  });
  return {
    size: size * rows,
    resolved: { size, ...(levels && { levels }), drop_failed, ...(groups && { groups }) },
    notes: levels
      ? [
          `With design.levels every jump spans half of a parameter's range, so the screening misses an effect that repeats over that half, and all but ${levels} values of a list. Without the key, jumps are of any length.`,
        ]
      : [],
    ...describeVaried(varied),
    fill(first, count, columns) {
      for (let i = 0; i < count; i++) {
        const row = (first + i) % rows;
        walk.moveTo((first + i - row) / rows);
        for (let k = 0; k < varied.length; k++)
          columns[k][i] = walk.stepOf[factors.of[k]] < row ? walk.to[k] : walk.from[k];
      }
      for (const [k, { distribution }] of varied.entries()) {
        const list = levels ? undefined : distribution.list;
        // Each value of a list has a cell of its own, whatever its chance.
        for (let i = 0; list && i < count; i++) columns[k][i] = Math.floor(columns[k][i] * list.length);
        (list?.lookUp ?? distribution.toQuantiles)(columns[k], count);
      }
    },
  };
}
