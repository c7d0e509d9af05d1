kind: strangeness-free
description: Two perfectly coupled windings whose turns ratio swings; the primary is driven, and the secondary feeds a nonlinear load
parameters: { L: 1, R: 0.5, load: 2, cubic: 1, swing: 0.3, omega: 3, drive: 1 }
define:
  ratio: 1 + swing*sin(omega*t)
  ratio_rate: swing*omega*cos(omega*t)
  primary: drive*sin(5*t) - R*i1 # the voltages across the windings
  secondary: -load*i2 - cubic*i2^3
states: { i1: 0, i2: 0 }
# The flux is L (i1 + ratio i2), and the secondary links ratio times as much.
E:
  induced: { i1: L, i2: L*ratio }
equations:
  faraday: induced + L*ratio_rate*i2 - primary
constraints:
  coupling: secondary - ratio*primary - ratio_rate*L*(i1 + ratio*i2)
