// Least-squares collocation, window by window, on the equations as they were written. Each window takes
// from the last only what an accurate initial condition holds. Hanke and März, as in accurate-condition.ts.

import { blank, combination, filled, type Numbers, type Rows, times } from "../linalg/dense.js";
import { Householder } from "../linalg/householder.js";
import { gaussRule, legendreValues } from "../linalg/quadrature.js";
import { accurateCondition, chebyshevStencil } from "./accurate-condition.js";
import type { Pencil } from "./coefficients.js";
import { legendreIntegrals, legendrePower } from "./legendre.js";
import { type PolynomialStep, type Segment, uniformMesh } from "./segment.js";
import type { System } from "./system.js";

export interface Ansatz {
  readonly degree: number;
  /** Steps in a window. */
  readonly window: number;
}

/**
 * On each step, a differentiated component is its starting value plus h Σ a_j ∫p_j, and any other is
 * Σ a_j p_j, for j below the degree. The unknowns are the window's starting values, then the a_j by step
 * and component. Everything is in the system's scaled units.
 */
class Windows {
  /** Collocation points in a step, and also nodes of the stencil: odd, and more than the degree. */
  readonly points: number;
  private readonly differentiated: Numbers;
  private readonly nodes: readonly { theta: number; weight: number; values: Numbers; integrals: Numbers }[];

  constructor(
    private readonly system: System,
    private readonly degree: number,
    private readonly h: number,
  ) {
    this.points = degree + 1 + (degree % 2);
    this.differentiated = [...new Set(system.coefficients.program.layers[0].E.map(([, column]) => column))];
    const { nodes, weights } = gaussRule(this.points);
    this.nodes = nodes.map((theta, i) => ({
      theta,
      weight: Math.sqrt(system.scaling.rate * h * weights[i]),
      values: legendreValues(theta, degree - 1),
      integrals: legendreIntegrals(theta, degree),
    }));
  }

  readonly pencil = (time: number): Pencil => {
    const { rows, columns } = this.system.scaling;
    const { E, A } = this.system.coefficients.pencil(time);
    const scale = (matrix: Rows): Rows => matrix.map((row, p) => row.map((x, q) => rows[p] * x * columns[q]));
    return { E: scale(E), A: scale(A) };
  };

  /** The weighted residuals at every point, then the condition, as a function of the unknowns. */
  factor(start: number, steps: number, condition: Rows): Householder {
    const { degree, differentiated, h } = this;
    const n = this.system.size;
    const columns = blank(this.unknown(steps, 0), steps * this.points * n + condition.length);
    let row = 0;
    for (let step = 0; step < steps; step++) {
      for (const { theta, weight, values, integrals } of this.nodes) {
        const { E, A } = this.pencil(start + (step + theta) * h);
        for (let q = 0; q < n; q++) {
          const [first, own] = [differentiated.indexOf(q), this.unknown(step, q)];
          for (let p = 0; p < n; p++) {
            const [e, a] = [weight * E[p][q], -weight * A[p][q]];
            for (let j = 0; j < degree; j++)
              columns[own + j][row + p] = first < 0 ? a * values[j] : e * values[j] + a * h * integrals[j];
            if (first < 0) continue;
            // Continuity: the step starts from the window's start plus h a_0 of each earlier step.
            columns[first][row + p] = a;
            for (let earlier = 0; earlier < step; earlier++)
              columns[this.unknown(earlier, q)][row + p] = a * h;
          }
        }
        row += n;
      }
    }
    for (const [p, entries] of condition.entries())
      for (const [first, q] of differentiated.entries()) columns[first][row + p] = entries[q];
    return new Householder(columns, row + condition.length, columns.length);
  }

  forcing(start: number, steps: number): number[] {
    const { coefficients, scaling } = this.system;
    return filled(steps, (step) => step).flatMap((step) =>
      this.nodes.flatMap(({ theta, weight }) =>
        coefficients.forcing(start + (step + theta) * this.h).map((x, p) => weight * scaling.rows[p] * x),
      ),
    );
  }

  /** One step's polynomial, in the user's units. */
  powers(solution: Numbers, step: number): Rows {
    const { degree, differentiated, h, system } = this;
    const powers = blank(degree + 1, system.size);
    for (const [q, unit] of system.scaling.columns.entries()) {
      const first = differentiated.indexOf(q);
      for (let j = 0; j < degree; j++) {
        for (let k = 0; k <= j; k++) {
          const term = unit * solution[this.unknown(step, q) + j] * legendrePower(j, k);
          if (first < 0) powers[k][q] += term;
          else powers[k + 1][q] += (h * term) / (k + 1);
        }
      }
      if (first < 0) continue;
      powers[0][q] = unit * solution[first];
      for (let earlier = 0; earlier < step; earlier++)
        powers[0][q] += unit * h * solution[this.unknown(earlier, q)];
    }
    return powers;
  }

  private unknown(step: number, component: number): number {
    return this.differentiated.length + (step * this.system.size + component) * this.degree;
  }
}

/** `given` is the G of the first window, in place of the computed one. */
export function* leastSquaresCollocation(
  segment: Segment,
  step: number,
  { degree, window }: Ansatz,
  given?: Rows,
): Generator<PolynomialStep> {
  const { system } = segment;
  const { columns, rate } = system.scaling;
  const mesh = uniformMesh(segment, step);
  const windows = new Windows(system, degree, mesh.size);
  const conditionAt = (i: number): Rows => {
    if (i === 0 && given) return given.map((row) => row.map((x, q) => x * columns[q]));
    const stencil = chebyshevStencil(mesh.time(i), mesh.size, windows.points, i > 0);
    return accurateCondition(windows.pencil, stencil, system.structure.ranks).map((row) =>
      row.map((x) => rate * x),
    );
  };

  let { state } = segment;
  let last: { steps: number; condition: Rows; factors: Householder } | undefined;
  for (let i = 0; i < mesh.count; i += window) {
    const [start, steps] = [mesh.time(i), Math.min(window, mesh.count - i)];
    for (let k = 1; k <= steps; k++) system.verify(mesh.time(i + k));
    if (!(system.constant && last?.steps === steps)) {
      const condition = conditionAt(i);
      last = { steps, condition, factors: windows.factor(start, steps, condition) };
    }
    const held = times(
      last.condition,
      state.map((x, q) => x / columns[q]),
    );
    const solution = last.factors.leastSquares([...windows.forcing(start, steps), ...held]);
    for (let k = 0; k < steps; k++) {
      const powers = windows.powers(solution, k);
      state = combination(
        powers.map(() => 1),
        powers,
      );
      yield { end: mesh.time(i + k + 1), size: mesh.size, powers, rejected: 0 };
    }
  }
}
