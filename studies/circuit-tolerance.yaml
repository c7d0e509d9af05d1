description: How much voltage and current must the amplifier have in hand, given the tolerances of the parts?
# Its voltage follows from the second derivative of the constraint, so the circuit has index 3.
model: tracking-filter
vary:
  L: { uniform: [0.8e-3, 1.2e-3] }
  C: { uniform: [0.8e-4, 1.2e-4] }
  saturation: { log_uniform: [0.5e-9, 2.0e-9] }
time: { end: 0.04 }
solver: { rtol: 1e-6, atol: 1e-8 }
outputs:
  peak_drive: { max: drive }
  peak_current: { max: current }
  power: { mean: drive*current }
record: { every: 0.0005, members: 32 }
