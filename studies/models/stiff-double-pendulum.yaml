kind: mechanical
description: Two rods with a soft spring-damper at the pivot and a very stiff one at the elbow
parameters: { m1: 3, m2: 0.3, a1: 1, a2: 1.5, k1: 400, c1: 15, k2: 3e5, c2: 5e4, g: 9.81 } # a is half a length
define:
  bent: -pi/12
  pivot: k1*theta1 + c1*theta1_dot
  elbow: k2*(theta2 - theta1) + c2*(theta2_dot - theta1_dot)
coordinates: { x1: a1, y1: 0, theta1: 0, x2: 2*a1 + a2*cos(bent), y2: a2*sin(bent), theta2: bent }
velocities: { x2: -10*a2*sin(bent), y2: 10*a2*cos(bent), theta2: 10 }
mass: [m1, m1, m1*a1^2/3, m2, m2, m2*a2^2/3]
forces: { y1: -m1*g, theta1: elbow - pivot, y2: -m2*g, theta2: -elbow }
constraints:
  pivot_x: x1 - a1*cos(theta1)
  pivot_y: y1 - a1*sin(theta1)
  elbow_x: x2 - 2*a1*cos(theta1) - a2*cos(theta2)
  elbow_y: y2 - 2*a1*sin(theta1) - a2*sin(theta2)
draw: [[[0, 0], [2*x1, 2*y1], [x2 + a2*cos(theta2), y2 + a2*sin(theta2)]]]
