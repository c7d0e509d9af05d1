# Two parts lie side by side in a housing. Nothing moves, so the model is a formula and needs no time.
description: What share of the assemblies has a gap within its limits, and which tolerance matters most?
model:
  kind: formula
  parameters: { housing: 60, left: 30, right: 29.6 } # mm
vary:
  housing: { tolerance: 0.3 } # 3 standard deviations
  left: { tolerance: 0.5% }
  right: { tolerance: 0.12, shape: uniform }
design: { size: 65536 }
outputs:
  gap: housing - left - right
  tight: gap < 0.2
spec:
  gap: { min: 0.1, max: 0.8 }
