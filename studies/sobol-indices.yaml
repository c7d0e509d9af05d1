description: Which parameters decide a damped pendulum's peak tension, and where it is at each time?
model: pendulum
vary:
  L: { uniform: [0.9, 1.1] }
  m: { normal: { mean: 1, sd: 0.05 } }
  angle: { uniform: [0.8, 1.2] }
  c: { uniform: [0, 0.3] }
design: { type: saltelli, size: 2048, second_order: true } # 2,048 × (2 × 4 + 2) members
time: { end: 2 }
outputs:
  peak_tension: { max: rod_lambda }
  first_pass: { time_when: x < 0 }
record: { every: 0.1, values: [x] } # gives indices over time
