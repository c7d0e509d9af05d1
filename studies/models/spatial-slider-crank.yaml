# After Zhang, Liu and Liu, doi:10.1007/s11044-015-9458-7. The axes of the universal joint are our choice.
kind: multibody
description: A crank that drives a slider along its own axis, through a ball joint and a universal joint
parameters: { lc: 0.08, lr: 0.3, yA: 0.1, zA: 0.12, mc: 0.12, mr: 0.5, ms: 2, g: 9.8, omega: 6 }
gravity: [0, 0, -g]
bodies:
  crank:
    mass: mc
    inertia: [1e-4, 1e-5, 1e-4]
    position: [0, yA, zA]
    orientation: [1, 1, 0, 0]
    angular_velocity: [omega, 0, 0]
  rod:
    mass: mr
    inertia: [4e-3, 4e-4, 4e-3]
    position: [0.1, 0.05, 0.1]
    orientation: [0.1326479105251219, -0.6945534765828469, -0.5619055660577252, 0.4292576555326035]
  slider: { mass: ms, inertia: [1e-4, 1e-4, 1e-4], position: [0.2, 0, 0] }
joints:
  bearing: { type: revolute, bodies: [ground, crank], at: [0, yA, zA], axis: [1, 0, 0] }
  ball: { type: spherical, bodies: [crank, rod], points: [[0, lc, 0], [0, -lr/2, 0]] }
  cross:
    {
      type: universal,
      bodies: [rod, slider],
      points: [[0, lr/2, 0], [0, 0, 0]],
      axes: [[1, 0, 0], [1, 0, 0]],
    }
  guide: { type: prismatic, bodies: [ground, slider], axis: [1, 0, 0] }
# The crank keeps its angle and speed, and the rest follows.
hold: [crank.orientation]
