kind: mechanical
description: Two point masses on rods, in Cartesian coordinates
parameters: { m1: 1, m2: 1, L1: 1, L2: 1, g: 9.81, angle1: 1, angle2: 1.5 } # angles from straight down
coordinates:
  x1: L1*sin(angle1)
  y1: -L1*cos(angle1)
  x2: L1*sin(angle1) + L2*sin(angle2)
  y2: -L1*cos(angle1) - L2*cos(angle2)
mass: [m1, m1, m2, m2]
potential: g*(m1*y1 + m2*y2)
# Divided by 2L, so that each multiplier is a tension.
constraints:
  rod1: (x1^2 + y1^2 - L1^2)/(2*L1)
  rod2: ((x2 - x1)^2 + (y2 - y1)^2 - L2^2)/(2*L2)
draw: [[[0, 0], [x1, y1], [x2, y2]]]
