// The tableaux of Tumiotto and Arnold, doi:10.1007/s11044-024-10002-8, after M. Arnold, BIT 38 (1998).
// The numbers are those in the first author's public input files.
import { DORMAND_PRINCE } from "./dormand-prince.js";
import { type Tableau, tableau } from "./tableau.js";

export interface HalfExplicitTableau extends Tableau {
  /** A row after b, which serves only to fix the multipliers at the end of the step. */
  readonly extra?: readonly number[];
  /** Weights of the stage multipliers in λ⁺. */
  readonly d: readonly number[];
}

const ROOT3 = Math.sqrt(3);

export const HERK2 = tableau({ order: 2, a: [[1]], b: [1 / 2, 1 / 2], d: [1 / 2, 1 / 2] });

export const HERK3 = tableau({ order: 3, a: [[1 / 2], [2 / 9, 4 / 9]], b: [1 / 4, 0, 3 / 4], d: [0, -2, 3] });

export const HERK4 = tableau({
  order: 4,
  a: [[1], [3 / 8, 1 / 8], [-1 / 2, -1 / 2, 2]],
  b: [1 / 6, 0, 2 / 3, 1 / 6],
  extra: [1 / 6 - ROOT3 / 108, 0, 1 / 3 - (4 * ROOT3) / 27, (-7 * ROOT3) / 108, ROOT3 / 18],
  d: [0, 0, 0, 0, 1],
});

export const HERK5 = tableau({
  ...DORMAND_PRINCE,
  extra: [
    -18611506045861 / 19738176307200,
    59332529 / 14479296,
    -2509441598627 / 893904224850,
    2763523204159 / 3289696051200,
    -41262869588913 / 116235927142400,
    46310205821 / 287848404480,
    -3280 / 75413,
  ],
  d: [0, 0, 0, 0, 0, 0, 1],
});
