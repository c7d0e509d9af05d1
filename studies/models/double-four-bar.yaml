# Braun and Goldfarb, Computer Methods in Applied Mechanics and Engineering 198 (2009) 3151-3160, section 5.3.
kind: multibody
description: Two parallelograms of five equal bars, which pass a singular pose twice a turn
parameters: { m: 1, L: 1, g: 9.81, angle: 1.5707963267948966, omega: -1 }
define:
  J: m*L^2/12
  px: L*cos(angle)
  py: L*sin(angle)
  theta: angle + base1.angle
gravity: [0, -g, 0]
bodies:
  crank1:
    mass: m
    inertia: [0, J, J]
    position: [px/2, py/2, 0]
    orientation: [cos(angle/2), 0, 0, sin(angle/2)]
    velocity: [-omega*py/2, omega*px/2, 0]
    angular_velocity: [0, 0, omega]
    markers: { tip: [L/2, 0, 0] }
  crank2:
    mass: m
    inertia: [0, J, J]
    position: [L + px/2, py/2, 0]
    orientation: [cos(angle/2), 0, 0, sin(angle/2)]
    velocity: [-omega*py/2, omega*px/2, 0]
    angular_velocity: [0, 0, omega]
  crank3:
    mass: m
    inertia: [0, J, J]
    position: [2*L + px/2, py/2, 0]
    orientation: [cos(angle/2), 0, 0, sin(angle/2)]
    velocity: [-omega*py/2, omega*px/2, 0]
    angular_velocity: [0, 0, omega]
  coupler1: { mass: m, inertia: [0, J, J], position: [L/2 + px, py, 0], velocity: [-omega*py, omega*px, 0] }
  coupler2: { mass: m, inertia: [0, J, J], position: [3*L/2 + px, py, 0], velocity: [-omega*py, omega*px, 0] }
joints:
  base1: { type: revolute, bodies: [ground, crank1], points: [[0, 0, 0], [-L/2, 0, 0]], axis: [0, 0, 1] }
  base2: { type: revolute, bodies: [ground, crank2], points: [[L, 0, 0], [-L/2, 0, 0]], axis: [0, 0, 1] }
  base3: { type: revolute, bodies: [ground, crank3], points: [[2*L, 0, 0], [-L/2, 0, 0]], axis: [0, 0, 1] }
  pin1: { type: revolute, bodies: [crank1, coupler1], points: [[L/2, 0, 0], [-L/2, 0, 0]], axis: [0, 0, 1] }
  pin2: { type: revolute, bodies: [crank2, coupler2], points: [[L/2, 0, 0], [-L/2, 0, 0]], axis: [0, 0, 1] }
  pin3: { type: revolute, bodies: [coupler1, crank2], points: [[L/2, 0, 0], [L/2, 0, 0]], axis: [0, 0, 1] }
  pin4: { type: revolute, bodies: [coupler2, crank3], points: [[L/2, 0, 0], [L/2, 0, 0]], axis: [0, 0, 1] }
