# Arnold, Cardona and Brüls, A Lie algebra approach to Lie group time integration of constrained systems (2016).
kind: multibody
description: A fast top on a spherical joint, with its axis horizontal
parameters: { m: 15, L: 1, axial: 0.46875, across: 0.234375, spin: 150, precession: -4.61538, g: 9.81 }
gravity: [0, 0, -g]
bodies:
  top:
    mass: m
    inertia: [across, axial, across]
    position: [0, L, 0]
    velocity: [-precession*L, 0, 0]
    angular_velocity: [0, spin, precession]
joints:
  pivot: { type: spherical, bodies: [ground, top], at: [0, 0, 0] }
