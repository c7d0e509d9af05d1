import { expect, test } from "vitest";
import { completionsAt } from "../../src/page/completions.js";
import { studyJsonSchema } from "../../src/study/json-schema.js";

const schema = studyJsonSchema();

test.each([
  ["time: { end: 1 }\n", ["vary: ", "spec: "], ["time: ", "end: "]],
  ["model: ", ["pendulum"], ["kind: "]],
  ["model:\n  kind: ", ["ode", "formula"], []],
  ["model:\n  kind: ode\n  # a comment: {\n\n  ", ["rates: ", "draw: "], ["bodies: ", "kind: "]],
  [
    "model:\n  kind: multibody\n  joints:\n    pin: { type: revolute, at: [0, 0, 0], ",
    ["axis: "],
    ["radius: ", "at: "],
  ],
  ['vary:\n  L: { uniform: [1, 2] }\n  "*_mass": { ', ["tolerance: ", "weibull: "], ["vary: "]],
  ["vary:\n  m:\n    normal:\n      mean: 1\n      ", ["sd: "], ["mean: "]],
  ["solver: { rtol: 1e-6, method: ", ["radau5"], ["rtol: "]],
  ["design: {\n  type: sobol,\n  until: { output: y },\n  ", ["seed: "], ["relative: "]],
])("after %j", (text, offered, withheld) => {
  const found = completionsAt(text, schema, ["pendulum"]);
  expect(found).toEqual(expect.arrayContaining(offered));
  expect(found.filter((entry) => withheld.includes(entry))).toEqual([]);
});
