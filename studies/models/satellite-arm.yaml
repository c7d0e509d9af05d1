# After Terze, Müller and Zlatar, doi:10.1007/s11044-014-9439-2. The joints' places and the starting velocities are
# our choice. As in the paper, the thrust has no reaction and the slider's inertia is not that of a real body.
kind: multibody
description: A satellite that turns at a prescribed rate, with an arm of five freedoms
parameters: { wx: 0.05235987755982988, wz: 0.10471975511965977, elbow_torque: 0.45, thrust: -0.533 }
bodies:
  satellite: { mass: 1800, inertia: [1800, 1800, 900], angular_velocity: [wx, 0, wz] }
  upper:
    mass: 80
    inertia: [15.1125, 15.1125, 0.225]
    position: [0, 0, 2.25]
    velocity: [0, -2.25*wx, 0]
    angular_velocity: [wx, 0, wz]
  lower:
    mass: 60
    inertia: [11.3, 11.3, 0.1]
    position: [0, 0, 3.75]
    velocity: [0, -3.75*wx, 0]
    angular_velocity: [wx, 0, wz]
  slider:
    mass: 30
    inertia: [0.35, 0.35, 0.8937]
    position: [0, 0, 3.75]
    velocity: [0, -3.75*wx, 0]
    angular_velocity: [wx, 0, wz]
joints:
  mount: { type: spherical, bodies: [ground, satellite], at: [0, 0, 0] }
  shoulder: { type: spherical, bodies: [satellite, upper], at: [0, 0, 1.5] }
  elbow: { type: revolute, bodies: [upper, lower], at: [0, 0, 3], axis: [0, 1, 0] }
  slide: { type: prismatic, bodies: [lower, slider], axis: [0, 0, 1] }
forces:
  on_satellite: { type: load, body: satellite, frame: body, torque: [1, 3, 0.1] }
  on_upper: { type: load, body: upper, frame: body, torque: [-1, -3, -0.1] }
  motor: { type: joint_torque, joint: elbow, value: elbow_torque }
  thruster: { type: load, body: slider, frame: body, force: [0, 0, thrust] }
# The satellite's angular velocity, in world axes.
velocity_constraints:
  turn_x: satellite.r11*satellite.wx + satellite.r12*satellite.wy + satellite.r13*satellite.wz - wx
  turn_y: satellite.r21*satellite.wx + satellite.r22*satellite.wy + satellite.r23*satellite.wz
  turn_z: satellite.r31*satellite.wx + satellite.r32*satellite.wy + satellite.r33*satellite.wz - wz
