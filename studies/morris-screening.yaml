description: Which parameters can be fixed before a costlier study?
# Screening answers with few members.
model: pendulum
vary:
  L: { uniform: [0.9, 1.1] }
  m: { normal: { mean: 1, sd: 0.05 } }
  g: { uniform: [9.78, 9.83] }
  angle: { uniform: [0.8, 1.2] }
  c: { log_uniform: [0.001, 0.3] }
design: { type: morris, size: 40 } # 40 × (5 + 1) members
time: { end: 2 }
outputs:
  peak_tension: { max: rod_lambda }
  first_pass: { time_when: x < 0 }
