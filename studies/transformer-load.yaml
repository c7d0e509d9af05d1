description: How do the load and the swing of the turns ratio set the currents in a variable transformer?
model: variable-transformer
vary:
  load: { log_uniform: [0.5, 5] }
  swing: { uniform: [0, 0.5] }
design: { type: sobol, size: 1024 }
time: { end: 10 }
solver: { method: tsit5 }
outputs:
  peak_primary: { max: abs(i1) }
  rms_secondary: { rms: i2 }
