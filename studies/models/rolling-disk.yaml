# Passas, Natsiavas and Paraskevopoulos, doi:10.1007/s11071-021-06500-5, section 5.2.
kind: multibody
description: A thin disk that rolls along x at twice its critical speed, with a push sideways
# The three rates are about the disk's own x (forward), y (the axle) and z.
parameters: { m: 1, r: 1, g: 9.81, tilt: 0, tilt_rate: 0.1, spin: 3.616628264005025, turn_rate: 0 }
define: { lean: asin(disk.r32), heading: "atan2(-disk.r12, disk.r22)" }
gravity: [0, 0, -g]
bodies:
  disk:
    mass: m
    inertia: [m*r^2/4, m*r^2/2, m*r^2/4]
    position: [0, -r*sin(tilt), r*cos(tilt)]
    orientation: [cos(tilt/2), sin(tilt/2), 0, 0]
    velocity: [r*spin, -r*tilt_rate*cos(tilt), -r*tilt_rate*sin(tilt)]
    angular_velocity: [tilt_rate, spin, turn_rate]
joints:
  contact: { type: rolling_disk, bodies: [ground, disk], radius: r, axle: [0, 1, 0] }
