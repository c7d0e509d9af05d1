import { Matrix, pseudoInverse, SingularValueDecomposition } from "ml-matrix";
import { expect, test } from "vitest";
import { gaussRule } from "../../src/linalg/quadrature.js";
import {
  accurateCondition,
  chebyshevStencil,
  smoothFactors,
} from "../../src/linear-dae/accurate-condition.js";
import { leastSquaresCollocation } from "../../src/linear-dae/least-squares-collocation.js";
import { expectNear, expectRatio, finalValues, pick, reference, run } from "../support/run.js";
import { CAMPBELL_MOORE, circuit, stateOf, systems } from "./problems.js";

const paper = reference("campbell-moore");

const members = new Map();

/** In the broken H¹ norm of the differentiated components, and L² of the others. */
function errorOf({ model, exact, slope, condition }, end, windows, window, degree) {
  const { nodes, weights } = gaussRule(14);
  if (!members.has(model)) members.set(model, systems(model, end));
  let sum = 0;
  for (const piece of leastSquaresCollocation(
    members.get(model)(),
    end / (windows * window),
    { degree, window },
    condition,
  )) {
    const powers = piece.powers.slice(1).map((row, k) => row.map((x) => ((k + 1) * x) / piece.size));
    for (const [i, theta] of nodes.entries()) {
      const t = piece.end - (1 - theta) * piece.size;
      const found = [...stateOf(piece, theta), ...stateOf({ powers }, theta)];
      for (const [k, x] of [...exact(t), ...slope(t)].entries())
        sum += piece.size * weights[i] * (x - found[k]) ** 2;
    }
  }
  return Math.sqrt(sum);
}

test.each(["central", "forward"])("the paper's gaps on a %s stencil", (kind) => {
  const { coefficients, structure } = systems(CAMPBELL_MOORE.model, 5)().system;
  expect(structure.ranks).toEqual([6, 5, 4]);
  const projector = (rows) => pseudoInverse(new Matrix(rows)).mmul(new Matrix(rows));
  for (const nodes of [3, 5, 7]) {
    for (const [i, gap] of paper[kind][nodes].filter((value) => value > 1e-11).entries()) {
      const stencil = chebyshevStencil(0, paper.tau[i], nodes, kind === "central");
      const G = accurateCondition((t) => coefficients.pencil(t), stencil, structure.ranks);
      expectRatio(
        new SingularValueDecomposition(projector(G).sub(projector(CAMPBELL_MOORE.condition))).norm2,
        gap,
        5e-3,
      );
    }
  }
});

test("bases stay smooth where a leading entry changes sign", () => {
  const { times, differentiation, anchor } = chebyshevStencil(Math.PI / 2 + 0.01, 0.1, 5, true);
  const bases = smoothFactors(
    times.map((t) => [[Math.cos(t), Math.sin(t)]]),
    2,
    1,
    anchor,
  ).map(({ complement }) => complement[0]);
  const slope = [0, 1].map((k) =>
    bases.reduce((sum, basis, j) => sum + differentiation[anchor][j] * (basis[k] - bases[anchor][k]), 0),
  );
  expectNear(Math.hypot(...slope), 1, 1e-7);
});

// The paper's columns for degrees 1 and 2, which are below the index, are not reproduced.
test.each([
  ["even", 4],
  ["even", 6],
  ["even", 8],
  ["odd", 3],
  ["odd", 5],
])("the paper's %s table, degree %d", (table, degree) => {
  const column = 2 + paper[`${table}_degrees`].indexOf(degree);
  const rows = paper[table].filter(
    (row) => row[0] * row[1] <= (row[1] === 1 ? 20 : 10) && row[1] * degree <= 40 && row[column] > 1e-9,
  );
  expect(rows.length).toBeGreaterThan(3);
  // An independent reconstruction meets the odd table's first row to 0.5%, and the rest to about 1%.
  for (const [i, row] of rows.entries())
    expectRatio(
      errorOf(CAMPBELL_MOORE, 5, row[0], row[1], degree),
      row[column],
      table === "even" || i === 0 ? 5e-3 : 1.1e-2,
    );
});

test.each([
  [1, [1.21e-5, 7.54e-7, 4.71e-8, 2.94e-9]],
  [2, [4.19e-4, 5.17e-5, 6.44e-6, 8.04e-7]],
  [3, [5.04e-1, 1.02e-1, 1.57e-2, 2.22e-3]],
])("a circuit of index %d", (index, errors) => {
  const problem = circuit(index);
  for (const [i, error] of errors.entries()) expectRatio(errorOf(problem, 2, 10 * 2 ** i, 1, 4), error, 5e-3);
});

test("in a study, with a last window that is short", async () => {
  const { model, exact } = CAMPBELL_MOORE;
  const names = Object.keys(model.states);
  const solver = { method: "collocation", step: 0.25, degree: 8, window_steps: 3 };
  const { member } = await run({ model, time: { end: 5 }, solver, outputs: finalValues(names) });
  expectNear(pick(member, names), exact(5), 1e-7);
  await expect(run({ model, time: { end: 5 }, solver: { ...solver, degree: 2 } })).rejects.toThrow(
    /Raise solver.degree/,
  );
});
