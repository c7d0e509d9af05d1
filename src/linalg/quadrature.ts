// Gauss-Legendre quadrature on [0, 1], from the Legendre polynomials shifted to that interval.
import { filled, type Numbers } from "./dense.js";

/** p_0(θ) … p_degree(θ) */
export function legendreValues(theta: number, degree: number): number[] {
  const x = 2 * theta - 1;
  const p = [1, x];
  for (let j = 1; j < degree; j++) p.push(((2 * j + 1) * x * p[j] - j * p[j - 1]) / (j + 1));
  return p.slice(0, degree + 1);
}

export function gaussRule(count: number): { nodes: Numbers; weights: Numbers } {
  const slopeAt = (theta: number): number => {
    const p = legendreValues(theta, count);
    return (count * (p[count - 1] - (2 * theta - 1) * p[count])) / (2 * theta * (1 - theta));
  };
  const nodes = filled(count, (i) => {
    let theta = (1 - Math.cos((Math.PI * (i + 0.75)) / (count + 0.5))) / 2;
    for (let pass = 0; pass < 6; pass++) theta -= legendreValues(theta, count)[count] / slopeAt(theta);
    return theta;
  });
  return { nodes, weights: nodes.map((theta) => 1 / (theta * (1 - theta) * slopeAt(theta) ** 2)) };
}
