/**
 * The Newmark formulas, in an auxiliary vector a that follows the acceleration v' at t + (αm − αf) h:
 *
 *     offset = h vₙ + h² ((1/2 − β) aₙ + β a)
 *     v = vₙ + h ((1 − γ) aₙ + γ a)
 *     (1 − αm) a + αm aₙ = (1 − αf) v' + αf v'ₙ
 */
export interface Coefficients {
  readonly alphaM: number;
  readonly alphaF: number;
  readonly beta: number;
  readonly gamma: number;
}

/** This γ gives order 2, and this β the most damping of high frequencies. */
function secondOrder(alphaM: number, alphaF: number): Coefficients {
  const gamma = 0.5 + alphaF - alphaM;
  return { alphaM, alphaF, gamma, beta: (gamma + 0.5) ** 2 / 4 };
}

/** From ρ∞, the factor by which a step shrinks an infinitely fast oscillation. */
export const chungHulbert = (radius: number): Coefficients =>
  secondOrder((2 * radius - 1) / (radius + 1), radius / (radius + 1));

export const hilberHughesTaylor = (alpha: number): Coefficients => secondOrder(0, -alpha);
