kind: multibody
description: A planar crank and rocker on four spatial revolute joints, three of whose 20 equations are redundant
# a, b and c are the lengths of the crank, coupler and rocker, and d that of the base. Each bar lies along its own x.
parameters: { a: 1, b: 4, c: 4, d: 4, density: 1, g: 9.81, omega: 0 }
gravity: [0, -g, 0]
# The bars are drawn roughly, with the coupler above the base. Assembly closes the loop on that branch.
bodies:
  crank:
    mass: density*a
    inertia: [0, density*a^3/12, density*a^3/12]
    position: [0, a/2, 0]
    orientation: [1, 0, 0, 1]
    angular_velocity: [0, 0, omega]
  coupler:
    mass: density*b
    inertia: [0, density*b^3/12, density*b^3/12]
    position: [0.35*d, 0.6*d, 0]
    orientation: [1, 0, 0, 0.4]
  rocker:
    mass: density*c
    inertia: [0, density*c^3/12, density*c^3/12]
    position: [0.85*d, 0.475*d, 0]
    orientation: [1, 0, 0, 1.3]
joints:
  A: { type: revolute, bodies: [ground, crank], points: [[0, 0, 0], [-a/2, 0, 0]], axis: [0, 0, 1] }
  B: { type: revolute, bodies: [crank, coupler], points: [[a/2, 0, 0], [-b/2, 0, 0]], axis: [0, 0, 1] }
  C: { type: revolute, bodies: [coupler, rocker], points: [[b/2, 0, 0], [c/2, 0, 0]], axis: [0, 0, 1] }
  D: { type: revolute, bodies: [ground, rocker], points: [[d, 0, 0], [-c/2, 0, 0]], axis: [0, 0, 1] }
hold: [crank.orientation]
