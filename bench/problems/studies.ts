// Studies for the whole command, at its default settings.

/** Members that cost next to nothing, so that sampling, analysing and writing take the time. */
export const oneStep = (size: number, keep?: number) => ({
  model: {
    kind: "ode",
    parameters: { m: 1, k: 1, c: 0.1, x0: 1 },
    states: { x: "x0", v: 0 },
    rates: { x: "v", v: "-(k*x + c*v)/m" },
  },
  vary: {
    m: { uniform: [0.9, 1.1] },
    k: { normal: { mean: 1, sd: 0.05 } },
    c: { uniform: [0.05, 0.15] },
    x0: { normal: { mean: 1, sd: 0.1 } },
  },
  design: { type: "sobol", size },
  time: { end: 0.1 },
  solver: { method: "rk4", step: 0.1 },
  outputs: { position: "x", velocity: "v" },
  keep,
});

export const doublePendulums = (size: number) => ({
  model: "double-pendulum",
  vary: { angle1: { uniform: [0.5, 2] }, m2: { normal: { mean: 1, sd: 0.1 } } },
  design: { size },
  time: { end: 1 },
  outputs: { x: "x2", y: "y2", energy: "energy" },
});

export const pendulums = (size: number) => ({
  model: "pendulum",
  vary: { L: { linspace: [0.5, 2, size] } },
  time: { end: 2 },
});
