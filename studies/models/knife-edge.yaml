kind: mechanical
description: A blade that cannot slip sideways, on a slope; x points downhill
parameters: { m: 1, J: 1, G: 4.905, omega: 1, s0: 0 } # G is the part of gravity along the slope
coordinates: { x: 0, y: 0, phi: 0 }
velocities: { x: s0, phi: omega }
mass: [m, m, J]
potential: -m*G*x
velocity_constraints: { blade: x_dot*sin(phi) - y_dot*cos(phi) }
draw: [[[x - 0.3*cos(phi), y - 0.3*sin(phi)], [x, y], [x + 0.3*cos(phi), y + 0.3*sin(phi)]]]
