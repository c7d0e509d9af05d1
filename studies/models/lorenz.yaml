kind: ode
description: Lorenz's convection equations
parameters: { sigma: 10, rho: 28, beta: 2.6666666666666665, x0: 1, y0: 0, z0: 0 }
states: { x: x0, y: y0, z: z0 }
rates:
  x: sigma*(y - x)
  y: x*(rho - z) - y
  z: x*y - beta*z
