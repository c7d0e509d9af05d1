description: Where does a pulsing stiffness make an oscillator unstable?
# Wherever the largest exponent is positive.
model: mathieu
vary:
  delta: { linspace: [0, 1.5, 61] }
  epsilon: { linspace: [0, 1, 41] }
time: { end: 400 }
solver: { method: qr-continuous, step: 0.1, exponents: 1, transient: 200, averaging: 100 }
outputs:
  exponent: lyapunov_1
  lyapunov_low: lyapunov_1_low
  lyapunov_high: lyapunov_1_high
  sacker_sell_low: sacker_sell_1_low
  sacker_sell_high: sacker_sell_1_high
