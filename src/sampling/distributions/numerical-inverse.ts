// Quantiles from a density alone, by quadrature over short panels and a polynomial for the inverse in each. The idea is that of
// Derflinger, Hörmann and Leydold's PINV. Here the abscissa is the normal score, which keeps both tails accurate.
import { gaussRule } from "../../linalg/quadrature.js";
import type { ColumnMap } from "./distribution.js";
import { toNormalQuantiles } from "./standard-normal.js";

/** A log-concave density of u. */
export interface Density {
  /** 0 at u = 0, and negative elsewhere. */
  log(u: number): number;
  /** Where its tails change their form. It is smooth on the scale of the distance from there, plus 1. */
  readonly knee: number;
}

const NODES = 10;
const PLACES = Array.from({ length: NODES }, (_, j) => (1 - Math.cos((Math.PI * j) / (NODES - 1))) / 2);
/** Of the log density: its fall across a panel, and its value at the last. What lies beyond is 1e-15 of the rarest sample's chance. */
const [MOST_FALL, LOWEST] = [0.25, -72];
const WIDEST = 1 / 8;

/** The ends of the panels on one side of the mode, going outwards. */
function edgesOutwards({ log, knee }: Density, direction: 1 | -1): number[] {
  const edges: number[] = [];
  for (let u = 0, width = Number.POSITIVE_INFINITY; log(u) > LOWEST; ) {
    width = Math.min(1.5 * width, WIDEST * (1 + Math.abs(u - knee)));
    while (log(u) - log(u + direction * width) > MOST_FALL) width *= 0.8;
    u += direction * width;
    edges.push(u);
  }
  return edges;
}

/** The normal score of each of the ascending nodes, from the nearer tail's mass. */
function scoresOf(nodes: Float64Array, { log }: Density): Float64Array {
  const rule = gaussRule(5);
  const masses = nodes.subarray(1).map((to, i) => {
    const width = to - nodes[i];
    return (
      width * rule.nodes.reduce((sum, x, k) => sum + rule.weights[k] * Math.exp(log(nodes[i] + x * width)), 0)
    );
  });
  const [below, above] = [0, 1].map(() => new Float64Array(nodes.length).fill(Number.MIN_VALUE));
  for (let i = 0, j = masses.length - 1; j >= 0; i++, j--) {
    below[i + 1] = below[i] + masses[i];
    above[j] = above[j + 1] + masses[j];
  }
  const scores = below.map((mass, i) => (mass < above[i] ? mass : -above[i]) / above[0]);
  toNormalQuantiles(scores, scores.length);
  return scores;
}

/** Newton's coefficients of the polynomial through each panel's nodes. Neighbouring panels share a node. */
function dividedDifferences(scores: Float64Array, nodes: Float64Array): Float64Array {
  const panels = (nodes.length - 1) / (NODES - 1);
  const coefficients = new Float64Array(panels * NODES);
  for (let panel = 0, first = 0; panel < panels; panel++, first += NODES - 1) {
    const own = coefficients.subarray(panel * NODES, (panel + 1) * NODES);
    own.set(nodes.subarray(first, first + NODES));
    for (let order = 1; order < NODES; order++)
      for (let j = NODES - 1; j >= order; j--)
        own[j] = (own[j] - own[j - 1]) / (scores[first + j] - scores[first + j - order]);
  }
  return coefficients;
}

/** In place, from scores to u. */
function interpolate(
  column: Float64Array,
  count: number,
  scores: Float64Array,
  coefficients: Float64Array,
): void {
  for (let i = 0; i < count; i++) {
    const score = column[i];
    let panel = 0;
    for (let left = coefficients.length / NODES; left > 1; left -= left >> 1)
      panel += +(scores[(panel + (left >> 1)) * (NODES - 1)] <= score) * (left >> 1);
    let u = 0;
    for (let j = NODES - 1; j >= 0; j--)
      u = coefficients[panel * NODES + j] + (score - scores[panel * (NODES - 1) + j]) * u;
    column[i] = u;
  }
}

export function numericalQuantiles(density: Density): ColumnMap {
  const edges = [...edgesOutwards(density, -1).reverse(), 0, ...edgesOutwards(density, 1)];
  const inner = edges
    .slice(1)
    .flatMap((to, i) => PLACES.slice(1).map((place) => edges[i] + place * (to - edges[i])));
  const nodes = Float64Array.from([edges[0], ...inner]);
  const scores = scoresOf(nodes, density);
  const coefficients = dividedDifferences(scores, nodes);
  return (column, count) => {
    toNormalQuantiles(column, count);
    interpolate(column, count, scores, coefficients);
  };
}
