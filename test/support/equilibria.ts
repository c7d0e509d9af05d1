import { run } from "./run.js";

export const G = 9.81;
export const BAR = { mass: 1, inertia: [0.001, 1 / 12, 1 / 12], position: [0.5, 0, 0] };
export const hinge = (first, second, at, rest = {}) => ({
  type: "revolute",
  bodies: [first, second],
  at,
  axis: [0, 1, 0],
  ...rest,
});

export const underGravity = (model) => ({ kind: "multibody", gravity: [0, 0, -G], ...model });

/** The starts of a model's members, for lists of values of its parameters. */
export const starts = (model, values, outputs, device?) =>
  run(
    {
      model: {
        kind: "mechanical",
        start: "equilibrium",
        parameters: Object.fromEntries(Object.entries(values).map(([name, [first]]) => [name, first])),
        ...model,
      },
      vary: Object.fromEntries(Object.entries(values).map(([name, list]) => [name, { values: list }])),
      time: { end: 0 },
      outputs,
    },
    device,
  );

export const column = ({ members }, name) => members.map((member) => member[name]);

/** By bisection, for a function that is negative at `low`. */
export function rootOf(f, low, high) {
  const middle = (low + high) / 2;
  if (middle === low || middle === high) return middle;
  return f(middle) < 0 ? rootOf(f, middle, high) : rootOf(f, low, middle);
}
