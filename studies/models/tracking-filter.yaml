kind: dae
description: An ideal amplifier drives an LC filter so that a coil and a diode see a sine; index 3
parameters:
  {
    L: 1.0e-3,
    R: 0.5,
    C: 1.0e-4,
    load_L: 5.0e-3,
    load_R: 8,
    amplitude: 0.7,
    frequency: 50,
    saturation: 1.0e-9,
    thermal: 0.04,
  }
define:
  omega: 2*pi*frequency
  diode: saturation*(exp(v/thermal) - 1)
# The current through L and the voltage across C are fixed by the constraint. Only the load is free.
states: { current: 0, v: 0, load: 0 }
algebraic: { drive: 0 }
rates:
  current: (drive - R*current - v)/L
  v: (current - load - diode)/C
  load: (v - load_R*load)/load_L
constraints:
  feedback: v - amplitude*sin(omega*t)
