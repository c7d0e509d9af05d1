// The worst error in the heavy top's joint force under generalized-α, with ρ∞ = 0.9, in body axes.
import { test } from "vitest";
import { bundled } from "../support/multibody.js";
import { takeSteps } from "../support/stepper.js";
import { expectFigures } from "./figures.js";

const [MASS, AXIAL, ACROSS] = [15, 0.46875, 0.234375 + 15];
const [STEP, SUBSTEPS] = [1e-3, 40];

const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];
const moved = (from, by, along) => from.map((value, i) => value + by * along[i]);

/** Euler's equations about the pivot, for the angular velocity and gravity in body axes. */
function rates([p, q, r, ...gravity]) {
  const [x, , z] = moved(
    cross([ACROSS * p, AXIAL * q, ACROSS * r], [p, q, r]),
    MASS,
    cross([0, 1, 0], gravity),
  );
  return [x / ACROSS, 0, z / ACROSS, ...cross(gravity, [p, q, r])];
}

function jointForce(state) {
  const [spin, spinRate] = [state, rates(state)].map((values) => values.slice(0, 3));
  const acceleration = moved(cross(spinRate, [0, 1, 0]), 1, cross(spin, cross(spin, [0, 1, 0])));
  return moved(acceleration, -1, state.slice(3)).map((value) => MASS * value);
}

function rk4(state, h) {
  const slopes = [rates(state)];
  for (const c of [0.5, 0.5, 1]) slopes.push(rates(moved(state, c * h, slopes.at(-1))));
  return [1, 2, 2, 1].reduce((sum, weight, i) => moved(sum, (weight * h) / 6, slopes[i]), state);
}

const exact = [];
for (let state = [0, 150, -4.61538, 0, 0, -9.81]; exact.length < 1 / STEP; exact.push(jointForce(state)))
  for (let i = 0; i < SUBSTEPS; i++) state = rk4(state, STEP / SUBSTEPS);

function inBodyAxes([w, ...axis], vector) {
  const twist = cross(vector, axis);
  return moved(moved(vector, 2 * w, twist), 2, cross(twist, axis));
}

test.each([
  ["direct", "index 3, plain start", { index: 3, start: "plain" }, 122.4],
  ["direct", "index 3, corrected", { index: 3 }, 7.409],
  ["direct", "index 2, corrected", {}, 2.003],
  ["semidirect", "index 3, plain start", { index: 3, start: "plain" }, 89.78],
])("%s product, %s, at h = 1e-3", async (group, _, options, wanted) => {
  const runs = exact.map((_, k) => [k + 1, (k + 1) * STEP]);
  const ends = await takeSteps({ ...bundled("heavy-top"), group }, "generalized-alpha", options, runs);
  const errors = ends.map(({ q, lambda }, k) =>
    Math.hypot(...moved(exact[k], 1, inBodyAxes(q.slice(0, 4), lambda.slice(-3)))),
  );
  expectFigures(Math.max(...errors), wanted, 1e-3);
});
