// Linear DAEs with known solutions, and a way to the integrators below the public interface.
import { Place } from "../../src/input/place.js";
import { compileCoefficients } from "../../src/linear-dae/coefficient-program.js";
import { Coefficients } from "../../src/linear-dae/coefficients.js";
import { Solution } from "../../src/linear-dae/solve.js";
import { DEFAULT_RANK_TOLERANCE } from "../../src/linear-dae/structure.js";
import { System } from "../../src/linear-dae/system.js";
import { buildModel } from "../../src/model/model.js";

/** Rows are separated by semicolons, and entries by commas. */
const rows = (text) => text.split(";").map((row) => row.split(",").map((entry) => entry.trim()));
export const linear = (states, E, A, f, rest = {}) => ({
  kind: "linear",
  states,
  E: rows(E),
  A: rows(A),
  ...(f && { f: rows(f)[0] }),
  ...rest,
});

/** Sets f so that x, with the derivative `slope`, is the solution. */
function solvedBy(x, slope, E, A, rest) {
  const model = linear(Object.fromEntries(x.map((value, i) => [`x${i + 1}`, value])), E, A, undefined, rest);
  const term = (i, j) => `(${model.E[i][j]})*(${slope[j]}) - (${model.A[i][j]})*(${x[j]})`;
  return { ...model, f: x.map((_, i) => x.map((_, j) => term(i, j)).join(" + ")) };
}

function built(spec, names) {
  const use = { start: 0, overrides: {}, names, nominal: names.map(() => 1), extremes: names.map(() => []) };
  return buildModel(spec, use, new Place());
}

/** Gives the member's equations on [0, end], for values of the parameters named. */
export function systems(spec, end, names = []) {
  const { problem, varied } = built(spec, names);
  const program = compileCoefficients(problem, varied, 4);
  return (...values) => {
    const diagnostics = [];
    const coefficients = new Coefficients(program, values, 0);
    const system = new System(coefficients, 0, end, DEFAULT_RANK_TOLERANCE, (diagnostic) =>
      diagnostics.push(diagnostic),
    );
    return { system, diagnostics, from: 0, to: end, state: coefficients.guess };
  };
}

export const GELDA = ["gelda-radau", "gelda-bdf"];

/**
 * Gives a member's steps under error control, for values of the model's parameters. `stops` are the
 * breakpoints and the end, and `rewrite` changes the problem into one that has no text.
 */
export function solver(spec, name, { stops = [1], rewrite = (problem) => problem, ...settings } = {}) {
  const { problem, varied } = built(spec, Object.keys(spec.parameters ?? {}));
  const task = {
    program: compileCoefficients(rewrite(problem), varied, 3),
    nominal: { ranks: [] },
    rankTolerance: DEFAULT_RANK_TOLERANCE,
    origin: 0,
    span: stops.at(-1),
    hostIntegrator: { name },
    control: { rtol: 1e-5, atol: 1e-6, ...settings },
  };
  return (...values) => {
    const solution = new Solution(task, values, stops);
    const [steps, switches] = [[], []];
    for (let step = solution.next(); step; step = solution.next()) {
      steps.push(step);
      if (solution.endsOnSwitch) switches.push(step.end);
    }
    if (solution.failure) throw new Error(`${solution.failure} for ${values}`);
    return { steps, switches, state: stateOf(steps.at(-1), 1) };
  };
}

/** x' = f from 0, so that x is the area under f. */
export const area = (f, parameters = {}) => ({ ...linear({ x: 0 }, "1", "0"), f: [f], parameters });

export const stateOf = ({ powers }, theta) =>
  powers[0].map((_, i) => powers.reduceRight((sum, row) => sum * theta + row[i], 0));

/** Equation 7 of Bulatov, Linh and Solovarova: x = e^(λt) (1 + αt, 1). */
export const bdfTest = (alpha, lambda) =>
  linear({ u: 1, v: 1 }, "1, -alpha*t; 0, 0", "lambda, alpha*(1 - lambda*t); -1, 1 + alpha*t", undefined, {
    parameters: { alpha, lambda },
  });

/** Their equation 6, of index 2. */
export const INDEX_TWO = {
  model: linear({ u: 0, v: 2 }, "1, t; 0, 0", "0, -0.5; -1, -t", "exp(t), sin(2*t)"),
  exact(t) {
    const v = (Math.exp(t) - 2 * Math.cos(2 * t)) / -0.5;
    return [Math.sin(2 * t) - t * v, v];
  },
};

/** The rank of E drops at t = 0.5. */
export const VARIABLE_RANK = {
  model: linear(
    { a: 1, b: "2*sin(0.5)", c: 0 },
    "1, -t, t^2; 0, 0, sin(t - 0.5); 0, 0, 0",
    "-1, t + 1, -t^2 - 2*t; 0, -1, t; 0, 0, -1",
    "0, 0, sin(2*t)",
  ),
  exact(t) {
    const y = [Math.exp(-t), -2 * Math.sin(t - 0.5) * Math.cos(2 * t), Math.sin(2 * t)];
    return [y[0] + t * y[1], y[1] + t * y[2], y[2]];
  },
};

/** GELDA's Example 3: p = v = (e^t, e^t) and λ = e^t / (2 − t). */
export const MULTIBODY = linear(
  { p1: 1, p2: 1, v1: 1, v2: 1, lambda: 0.5 },
  "1,0,0,0,0; 0,1,0,0,0; 0,0,1,0,0; 0,0,0,1,0; 0,0,0,0,0",
  "0,0,1,0,0; 0,0,0,1,0; 0,0,-nu^2,0,-s; 0,0,0,-nu^2,-c; s,c,0,0,0",
  "0, 0, exp(t)*(s/(2 - t) + 1 + nu^2), exp(t)*(c/(2 - t) + 1 + nu^2), -exp(t)*(s + c)",
  { parameters: { nu: 1 }, define: { s: "sin(nu*t)", c: "cos(nu*t)" } },
);

/** Example 5, EᵀX'E = EᵀXA + AᵀXE + Q for vec X, in the time 1 − t. */
export function riccati() {
  const [E, A] = [
    "1 - r^2, r^3 - r; 2*r, -2*r^2",
    "3*r - r^3, r^4 - r^2 + 2*r; r^3 + 2*r^2 - r, -2*r^3 + r^2 - 1",
  ].map(rows);
  const all = [0, 1, 2, 3];
  const kron = (P, Q, i, j) => `(${P[j >> 1][i >> 1]})*(${Q[j % 2][i % 2]})`;
  const q = `4*r^3 - 2*r*(${A[1][1]}) + 2*r^2*(${A[1][0]})`;
  return {
    kind: "linear",
    define: { r: "1 - t" },
    states: { x11: 0, x21: 0, x12: 0, x22: "exp(-1)" },
    E: all.map((i) => all.map((j) => `-${kron(E, E, i, j)}`)),
    A: all.map((i) => all.map((j) => `${kron(A, E, i, j)} + ${kron(E, A, i, j)}`)),
    f: [`-4*r^2 - 4*r*(${A[1][0]})`, q, q, `-4*r^4 + 4*r^2*(${A[1][1]})`].map(
      (entry) => `exp(-r)*(${entry})`,
    ),
  };
}

/** Example 6: x = (−t − sin t, −t). */
export const INDEX_JUMP = linear({ x: 0, y: 0 }, "0, t; 0, 0", "1, 0; 0, 1", "sin(t), t");

/** det(sE − A) = 0 everywhere, yet x = e^(−t) (1 + t, 1) is the only solution. */
export const SINGULAR_PENCIL = linear({ x: 0, y: 0 }, "0, 0; 1, -t", "-1, t; 0, 0", "exp(-t), 0");

const { sin, cos, exp } = Math;

export const CAMPBELL_MOORE = {
  model: solvedBy(
    ["s", "c", "2*c^2", "c", "-s", "-2*sin(2*t)", "-s/5"],
    ["c", "-s", "-2*sin(2*t)", "-s", "-c", "-4*cos(2*t)", "-c/5"],
    "1,0,0,0,0,0,0; 0,1,0,0,0,0,0; 0,0,1,0,0,0,0; 0,0,0,1,0,0,0; 0,0,0,0,1,0,0; 0,0,0,0,0,1,0; 0,0,0,0,0,0,0",
    `0,0,0,1,0,0,0; 0,0,0,0,1,0,0; 0,0,0,0,0,1,0; 0,0,-s,0,-1,c,10*c^2; 0,0,c,1,0,s,10*s*c; 0,0,-1,0,0,0,-10*s;
     -10*c^2,-10*s*c,10*s,0,0,0,0`,
    { define: { s: "sin(t)", c: "cos(t)" } },
  ),
  exact: (t) => [sin(t), cos(t), 2 * cos(t) ** 2, cos(t), -sin(t), -2 * sin(2 * t), -sin(t) / 5],
  slope: (t) => [cos(t), -sin(t), -2 * sin(2 * t), -sin(t), -cos(t), -4 * cos(2 * t)],
  condition: rows("0,-1,0,0,0,0,0; 0,1,1,0,0,0,0; 0,0,0,0,-1,0,0; -1,0,0,0,1,1,0").map((row) =>
    row.map(Number),
  ),
};

/** A circuit with varying elements, of index 1, 2 or 3. */
export function circuit(index) {
  const [C2, rate] = index === 3 ? ["-2 - sin(t)", "-cos(t)"] : ["2 + cos(t)", "-sin(t)"];
  const R1 = index === 1 ? "1 + sin(2*t)/2" : "0";
  return {
    model: solvedBy(
      ["sin(t)", "cos(t)", "sin(2*t)", "cos(2*t)", "exp(-t)"],
      ["cos(t)", "-sin(t)", "2*cos(2*t)", "0", "0"],
      `2 + sin(t),0,0,0,0; 0,${C2},0,0,0; 0,0,1 + t^2,0,0; 0,0,0,0,0; 0,0,0,0,0`,
      `-cos(t),0,0,1,-1; 0,-(${rate}),-1,-1,0; 0,1,-2*t,0,0; 1,-1,0,${R1},0; -1,0,0,0,2 + sin(t) + cos(t)`,
    ),
    exact: (t) => [sin(t), cos(t), sin(2 * t), cos(2 * t), exp(-t)],
    slope: (t) => [cos(t), -sin(t), 2 * cos(2 * t)],
    condition: [
      [
        [1, 0, 0, 0, 0],
        [0, 1, 0, 0, 0],
        [0, 0, 1, 0, 0],
      ],
      [
        [2, 3, 0, 0, 0],
        [0, 0, 1, 0, 0],
      ],
      [[-1, 1, -1 / 6, 0, 0]],
    ][index - 1],
  };
}
