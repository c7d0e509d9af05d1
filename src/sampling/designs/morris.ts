import { unitFromBits } from "../cubes/cube.js";
import { axisKeys, threefry } from "../cubes/hash.js";
import { checkBlocks } from "./blocks.js";
import { DEFAULT_SIZE, type DesignInput, describeVaried, type Members } from "./members.js";

export const DEFAULT_LEVELS = 4;

/** One of Morris's trajectories: d + 1 points on a lattice, between which each parameter jumps once. */
export class Walk {
  /** The parameter that each step moves. */
  readonly order: Int32Array;
  /** Each parameter's level before its jump, which spans half of the levels. */
  readonly start: Int32Array;
  private readonly keys: readonly Int32Array[];
  private readonly bits = new Int32Array(2);
  private trajectory = -1;

  constructor(
    dimensions: number,
    readonly levels: number,
    seed: number,
  ) {
    this.order = new Int32Array(dimensions);
    this.start = new Int32Array(dimensions);
    this.keys = Array.from({ length: dimensions }, (_, k) => axisKeys(seed, k, 2));
  }

  moveTo(trajectory: number): void {
    if (trajectory === this.trajectory) return;
    this.trajectory = trajectory;
    const { order, start } = this;
    for (let k = 0; k < order.length; k++) {
      start[k] = this.draw(k, 0, this.levels);
      // The Fisher–Yates shuffle, growing the permutation by one.
      const slot = this.draw(k, 1, k + 1);
      order[k] = order[slot];
      order[slot] = k;
    }
  }

  /** 1 if the parameter jumps up, and −1 if down. */
  direction(parameter: number): number {
    return this.start[parameter] < this.levels / 2 ? 1 : -1;
  }

  private draw(parameter: number, stream: number, choices: number): number {
    threefry(this.keys[parameter], this.trajectory | 0, stream, this.bits);
    return Math.floor(unitFromBits(this.bits[0], this.bits[1]) * choices);
  }
}

/** Level k of p is the quantile (k + ½) / p, so that an unbounded distribution has finite levels. */
export function morris(input: DesignInput): Members {
  const { varied, size = DEFAULT_SIZE, seed, place } = input;
  const { levels = DEFAULT_LEVELS, drop_failed = false } = input.options;
  checkBlocks("morris", size, input);
  if (levels % 2 !== 0) {
    throw place
      .at("design", "levels")
      .error(
        `A jump spans half of the levels, and ${levels} is odd.`,
        `Write ${levels - 1} or ${levels + 1}.`,
      );
  }

  const rows = varied.length + 1;
  const walk = new Walk(varied.length, levels, seed);
  return {
    size: size * rows,
    resolved: { size, levels, drop_failed },
    notes: [],
    ...describeVaried(varied),
    fill(first, count, columns) {
      for (let i = 0; i < count; i++) {
        const row = (first + i) % rows;
        walk.moveTo((first + i - row) / rows);
        for (let step = 0; step < varied.length; step++) {
          const k = walk.order[step];
          const level = walk.start[k] + (step < row ? (walk.direction(k) * levels) / 2 : 0);
          columns[k][i] = (level + 0.5) / levels;
        }
      }
      for (const [k, { distribution }] of varied.entries()) distribution.toQuantiles(columns[k], count);
    },
  };
}
