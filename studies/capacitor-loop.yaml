description: How hard does a capacitive divider ring when its source is switched on, given the parts' tolerances?
# The source and the two capacitors form a loop, so the circuit is a linear DAE of index 2.
model: coupled-capacitors

vary:
  C1: { uniform: [0.8e-6, 1.2e-6] }
  C2: { uniform: [1.76e-6, 2.64e-6] }
  L: { normal: { mean: 0.05, sd: 0.002 } }

design: { type: sobol, size: 256, seed: 1 }

# At the switch the voltages jump, and the charge on the middle node is conserved.
time: { end: 0.006, breakpoints: [on] }

solver: { method: gelda, rtol: 1e-6, atol: 1e-8 }

outputs:
  overshoot: { max: middle }
  undershoot: { min: middle }
  peak_supply: { max: abs(supply) }
  first_zero: { time_when: middle < -0.001 }

record: { every: 0.00005, values: [middle, coil, supply], members: 10 }
