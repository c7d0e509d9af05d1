// Two-sided 95% confidence intervals.

export type Interval = readonly [low: number, high: number];

const CONFIDENCE = 0.95;
/** Φ⁻¹(0.975) */
const Z = 1.959963984540054;
/** Beyond this many degrees of freedom, three terms of the expansion in 1/ν give twelve digits. */
const MANY = 2000;

/** P(|T| < √ν tan θ) for Student's T, which for whole ν is a finite series in cos θ. */
function centralProbability(angle: number, freedoms: number): number {
  const odd = freedoms % 2;
  const cosine = Math.cos(angle);
  let sum = 0;
  for (let power = odd, term = odd ? cosine : 1; power <= freedoms - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

/** The 97.5% quantile of Student's t distribution. */
export function studentQuantile(freedoms: number): number {
  if (freedoms > MANY) {
    const first = (Z ** 3 + Z) / 4;
    const second = (5 * Z ** 5 + 16 * Z ** 3 + 3 * Z) / 96;
    const third = (3 * Z ** 7 + 19 * Z ** 5 + 17 * Z ** 3 - 15 * Z) / 384;
    return Z + (first + (second + third / freedoms) / freedoms) / freedoms;
  }
  let angle = Math.PI / 4;
  for (let step = angle / 2; step > 2 ** -58; step /= 2) {
    angle += centralProbability(angle, freedoms) < CONFIDENCE ? step : -step;
  }
  return Math.sqrt(freedoms) * Math.tan(angle);
}

/** For the mean of `count` independent values, at least two. */
export function studentInterval(mean: number, sd: number, count: number): Interval {
  const half = (studentQuantile(count - 1) * sd) / Math.sqrt(count);
  return [mean - half, mean + half];
}

/** Wilson's score interval for a probability. It keeps a width when nothing, or everything, succeeds. */
export function wilsonInterval(successes: number, count: number): Interval {
  const centre = successes + Z ** 2 / 2;
  const half = Z * Math.sqrt((successes * (count - successes)) / count + Z ** 2 / 4);
  const scale = count + Z ** 2;
  return [successes === 0 ? 0 : (centre - half) / scale, successes === count ? 1 : (centre + half) / scale];
}
