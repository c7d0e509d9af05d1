description: How likely is a pendulum's rod to be overloaded?
# An output that is a comparison gives a probability.
# Released from rest, the pendulum pulls hardest at the bottom, so the run stops there.
model: pendulum
vary:
  m: { normal: { mean: 1, sd: 0.05 } }
  angle: { normal: { mean: 1, sd: 0.1 } }
design:
  type: sobol
  size: 4096
  replicates: 8 # independent scrambles, whose scatter gives the interval
  correlation: { m: { angle: 0.5 } } # heavier loads tend to be released higher
time: { end: 2 }
stop_when: x < 0
outputs:
  peak_tension: rod_lambda
  overloaded: rod_lambda > 24
