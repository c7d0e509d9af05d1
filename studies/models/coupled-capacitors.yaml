kind: linear
description: A switched source across two capacitors in series, with a leak and a coil; index 2
parameters: { C1: 1e-6, C2: 2.2e-6, R: 470, L: 0.05, V: 5, on: 0.001 }
states: { top: 0, middle: 0, coil: 0, supply: 0 } # two node voltages, two currents
E:
  - [C1, -C1, 0, 0]
  - [-C1, C1 + C2, 0, 0]
  - [0, 0, L, 0]
  - [0, 0, 0, 0]
A:
  - [0, 0, 0, 1]
  - [0, -1/R, -1, 0]
  - [0, 1, 0, 0]
  - [-1, 0, 0, 0]
f: [0, 0, 0, "t > on ? V : 0"]
