// Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I, section II.1.
import { tableau } from "./tableau.js";

export const EULER = tableau({ order: 1, a: [], b: [1] });

export const HEUN = tableau({ order: 2, a: [[1]], b: [1 / 2, 1 / 2] });

/** Shu and Osher's total-variation-diminishing scheme. */
export const TVD3 = tableau({ order: 3, a: [[1], [1 / 4, 1 / 4]], b: [1 / 6, 1 / 6, 2 / 3] });

export const RK4 = tableau({
  order: 4,
  a: [[1 / 2], [0, 1 / 2], [0, 0, 1]],
  b: [1 / 6, 1 / 3, 1 / 3, 1 / 6],
});
