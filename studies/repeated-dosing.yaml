description: A tablet every twelve hours for a week. How do the concentrations in the blood differ between patients?
# Times are in hours, amounts in mg and volumes in litres.
model:
  kind: ode
  parameters: { dose: 250, absorption: 1.2, clearance: 4, volume: 40, effective: 3 }
  define: { concentration: blood/volume }
  states: { gut: 0, blood: 0 }
  rates:
    gut: -absorption*gut
    blood: absorption*gut - clearance*concentration
  events:
    tablet: { every: 12, set: { gut: gut + dose } }

vary:
  absorption: { log_uniform: [0.6, 2.4] }
  clearance: { log_uniform: [2.5, 6.5] }
  volume: { normal: { mean: 40, sd: 5 } }

design: { type: sobol, size: 4096, seed: 1 }

time: { end: 168 }

outputs:
  peak: { max: concentration }
  trough: concentration
  exposure: { integral: concentration }
  share_effective: { mean: concentration > effective }

record: { every: 1, values: [concentration], members: 10 }
