# The benchmark of Meijaard, Papadopoulos, Ruina and Schwab, doi:10.1098/rspa.2007.1857, with their symbols.
# x is forward, y to the right and z DOWN.
kind: multibody
description: The benchmark bicycle, riderless and pushed sideways; it rights itself between 4.3 and 6.0 m/s
parameters:
  {
    speed: 4.6,
    roll_rate: 0.5,
    g: 9.81,
    w: 1.02,
    c: 0.08,
    lam: 0.3141592653589793,
    rR: 0.3,
    mR: 2,
    IRxx: 0.0603,
    IRyy: 0.12,
    xB: 0.3,
    zB: -0.9,
    mB: 85,
    IBxx: 9.2,
    IByy: 11,
    IBzz: 2.8,
    IBxz: 2.4,
    xH: 0.9,
    zH: -0.7,
    mH: 4,
    IHxx: 0.05892,
    IHyy: 0.06,
    IHzz: 0.00708,
    IHxz: -0.00756,
    rF: 0.35,
    mF: 3,
    IFxx: 0.1405,
    IFyy: 0.28,
  }
define:
  roll: asin(frame.r32)
  yaw: atan2(-frame.r12, frame.r22)
  pitch: atan2(-frame.r31, frame.r33)
gravity: [0, 0, g]
bodies:
  rear:
    mass: mR
    inertia: [IRxx, IRyy, IRxx]
    position: [0, 0, -rR]
    velocity: [speed, roll_rate*rR, 0]
    angular_velocity: [roll_rate, -speed/rR, 0]
  frame:
    mass: mB
    inertia: [[IBxx, 0, IBxz], [0, IByy, 0], [IBxz, 0, IBzz]]
    position: [xB, 0, zB]
    velocity: [speed, -roll_rate*zB, 0]
    angular_velocity: [roll_rate, 0, 0]
  fork:
    mass: mH
    inertia: [[IHxx, 0, IHxz], [0, IHyy, 0], [IHxz, 0, IHzz]]
    position: [xH, 0, zH]
    velocity: [speed, -roll_rate*zH, 0]
    angular_velocity: [roll_rate, 0, 0]
  front:
    mass: mF
    inertia: [IFxx, IFyy, IFxx]
    position: [w, 0, -rF]
    velocity: [speed, roll_rate*rF, 0]
    angular_velocity: [roll_rate, -speed/rF, 0]
joints:
  rear_hub: { type: revolute, bodies: [frame, rear], at: [0, 0, -rR], axis: [0, 1, 0] }
  steer: { type: revolute, bodies: [frame, fork], at: [w + c, 0, 0], axis: [sin(lam), 0, cos(lam)] }
  front_hub: { type: revolute, bodies: [fork, front], at: [w, 0, -rF], axis: [0, 1, 0] }
  rear_tyre: { type: rolling_disk, bodies: [ground, rear], radius: rR, normal: [0, 0, -1], axle: [0, 1, 0] }
  front_tyre: { type: rolling_disk, bodies: [ground, front], radius: rF, normal: [0, 0, -1], axle: [0, 1, 0] }
