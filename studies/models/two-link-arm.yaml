# From H. S. Chin, "Stabilization Methods for Simulations of Constrained Multibody Dynamics",
# PhD thesis, University of British Columbia, section 4.4.3.
kind: mechanical
description: Two uniform rods whose tip follows a parabola, or with driven = 1 a height that moves
parameters: { m1: 36, m2: 36, l1: 1, l2: 1, g: 9.81, beta: 0.4679111137620442, omega: 0.5, driven: 0 }
define:
  tip_x: l1*cos(theta1) + l2*cos(theta1 + theta2)
  tip_y: l1*sin(theta1) + l2*sin(theta1 + theta2)
  spin2: theta1_dot + theta2_dot
coordinates: { theta1: 70*pi/180, theta2: -140*pi/180 } # from the x axis; from the first rod
kinetic: >-
  (m1/3 + m2)*l1^2/2*theta1_dot^2 + m2*l2^2/6*spin2^2 + m2*l1*l2/2*cos(theta2)*theta1_dot*spin2
potential: g*((m1/2 + m2)*l1*sin(theta1) + m2*l2/2*sin(theta1 + theta2))
constraints:
  path: "tip_y - (driven ? sin(omega*t)^2 : tip_x^2 - beta)"
draw: [[[0, 0], [l1*cos(theta1), l1*sin(theta1)], [tip_x, tip_y]]]
