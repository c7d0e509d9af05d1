// Dormand and Prince's 5(4) pair with its dense output of order 4, as in Hairer, Nørsett and Wanner,
// Solving Ordinary Differential Equations I, sections II.5 and II.6.
import { tableau } from "./tableau.js";

const b = [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84];
const embedded = [5179 / 57600, 0, 7571 / 16695, 393 / 640, -92097 / 339200, 187 / 2100, 1 / 40];

export const DORMAND_PRINCE = tableau({
  order: 5,
  a: [
    [1 / 5],
    [3 / 40, 9 / 40],
    [44 / 45, -56 / 15, 32 / 9],
    [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
    [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  ],
  b,
  error: embedded.map((weight, j) => (b[j] ?? 0) - weight),
  quartic: [
    -12715105075 / 11282082432,
    0,
    87487479700 / 32700410799,
    -10690763975 / 1880347072,
    701980252875 / 199316789632,
    -1453857185 / 822651844,
    69997945 / 29380423,
  ],
});
