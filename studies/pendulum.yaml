description: How does the peak tension in a pendulum's rod depend on its length and mass?
# Try it with `holonom check` and `holonom run`.

# The model can also be a file, or one of `holonom models`.
model:
  kind: mechanical
  parameters: { m: 1, L: 1, g: 9.81, angle: 1 }
  coordinates: { x: L*sin(angle), y: -L*cos(angle) } # name: starting value
  kinetic: m/2*(x_dot^2 + y_dot^2)
  potential: m*g*y
  constraints: { rod: sqrt(x^2 + y^2) - L } # = 0; its force is rod_lambda
  draw: [[[0, 0], [x, y]]] # lines for the report's picture

# Also tolerance, triangular, lognormal, weibull, values, linspace and more.
vary:
  L: { uniform: [0.9, 1.1] }
  m: { normal: { mean: 1, sd: 0.05 } }

# Also grid, random, latin-hypercube and table.
design: { type: sobol, size: 1024, seed: 1 }

time: { end: 2 }

# See `holonom methods`. `step` in place of the tolerances fixes the step.
solver: { method: herk5, rtol: 1e-5 }

# Each output is a column of members.arrow. There are also min, mean, rms and integral.
outputs:
  x_end: x
  peak_tension: { max: rod_lambda }
  x_early: { value: x, at: 0.5 }
  first_pass: { time_when: x < 0 }

# Rows of trajectories.arrow, here for the first ten members.
record: { every: 0.05, values: [x, y, rod_lambda], members: 10 }
