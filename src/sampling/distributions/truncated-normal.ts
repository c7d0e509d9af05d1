import { type ColumnMap, clamp } from "./distribution.js";
import { millsRatio, toNormalQuantiles, upperTail } from "./standard-normal.js";

// Inverting Φ(a) + p (Φ(b) − Φ(a)) fails twice: the difference cancels in a narrow window, and far out it
// underflows. In both cases we solve for the distance from a bound instead.

/** A window is narrow if the log-density changes by less than this across it. */
const NARROW = 1 / 16;
/** Standard deviations from the mean at which the far tail begins. */
const FAR = 8;
const SERIES_TERMS = 16;
/** The first guesses are within a few percent, and each step doubles the correct digits. */
const NEWTON_STEPS = 4;

/** The quantile function of a normal distribution cut to [low, high]. One bound may be infinite. */
export function truncatedNormal(mean: number, sd: number, low: number, high: number): ColumnMap {
  const a = (low - mean) / sd;
  const b = (high - mean) / sd;
  const width = (high - low) / sd;

  let toQuantiles: ColumnMap;
  if (width * (Math.abs(a) + width) < NARROW) toQuantiles = narrowWindow(a, width, low, high);
  else if (a >= FAR) toQuantiles = farTail(a, width, low, sd);
  else if (b <= -FAR) toQuantiles = farTail(-b, width, high, -sd);
  else toQuantiles = wideWindow(a, b, mean, sd);

  return (column, count) => {
    toQuantiles(column, count);
    for (let i = 0; i < count; i++) column[i] = clamp(column[i], low, high);
  };
}

function wideWindow(a: number, b: number, mean: number, sd: number): ColumnMap {
  const massBelow = upperTail(-a);
  const massAbove = upperTail(b);
  const mass = a > 0 ? upperTail(a) - massAbove : upperTail(-b) - massBelow;
  return (column, count) => {
    // Measure from the nearer tail, where probabilities keep their digits.
    for (let i = 0; i < count; i++) {
      const p = column[i];
      const below = massBelow + p * mass;
      column[i] = below <= 0.5 ? below : -(massAbove + (1 - p) * mass);
    }
    toNormalQuantiles(column, count);
    for (let i = 0; i < count; i++) column[i] = mean + sd * column[i];
  };
}

/** At the fraction s of the window, the density is proportional to f(s) = exp(−a w s − w² s² / 2). */
function narrowWindow(a: number, width: number, low: number, high: number): ColumnMap {
  // f = Σ cₖ sᵏ, and f′ = −(a w + w² s) f gives k cₖ = −a w cₖ₋₁ − w² cₖ₋₂.
  const density = new Float64Array(SERIES_TERMS);
  density.set([1, -a * width]);
  for (let k = 2; k < SERIES_TERMS; k++) {
    density[k] = (-a * width * density[k - 1] - width * width * density[k - 2]) / k;
  }
  const integral = density.map((coefficient, k) => coefficient / (k + 1));
  const mass = polynomial(integral, 1);

  return (column, count) => {
    for (let i = 0; i < count; i++) {
      const p = column[i];
      let s = p;
      for (let step = 0; step < NEWTON_STEPS; step++) {
        s -= (s * polynomial(integral, s) - p * mass) / polynomial(density, s);
      }
      column[i] = low * (1 - s) + high * s;
    }
  };
}

function polynomial(coefficients: Float64Array, x: number): number {
  let sum = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) sum = sum * x + coefficients[k];
  return sum;
}

/** The window starts at `bound`, a standard deviations out, and runs on in the direction of `signedSd`. */
function farTail(a: number, width: number, bound: number, signedSd: number): ColumnMap {
  // With Mills' ratio R, H(d) = −log(Q(a + d) / Q(a)) = d (a + d/2) − log(R(a + d) / R(a)), and H′ = 1 / R.
  const ratioAtBound = millsRatio(a);
  const decay = (d: number, ratio: number) => d * (a + d / 2) - Math.log(ratio / ratioAtBound);
  const totalDecay = decay(width, millsRatio(a + width));
  const beyond = Math.exp(-totalDecay);
  const inside = -Math.expm1(-totalDecay);

  return (column, count) => {
    for (let i = 0; i < count; i++) {
      const fartherOut = signedSd > 0 ? 1 - column[i] : column[i];
      const target = -Math.log(beyond + fartherOut * inside);

      // Start from the root of d (a + d/2) = target.
      let d = (2 * target) / a / (1 + Math.sqrt(1 + (2 * target) / (a * a)));
      for (let step = 0; step < NEWTON_STEPS; step++) {
        const ratio = millsRatio(a + d);
        d -= (decay(d, ratio) - target) * ratio;
      }
      column[i] = bound + signedSd * d;
    }
  };
}
