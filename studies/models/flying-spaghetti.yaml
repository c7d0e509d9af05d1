# Tumiotto and Arnold, doi:10.1007/s11044-024-10002-8, section 4, with the data of their public program.
kind: multibody
description: A free Kirchhoff rod of N edges, thrown by a load that kinks at t = 2.5 and t = 5
parameters: { N: 16, EI: 500, EA: 1e4, peak: 200 }
define:
  pulse: peak/2.5*max(0, min(t, 5 - t))
rods:
  rod:
    type: kirchhoff
    edges: N
    from: [6, 0, 0]
    to: [0, 8, 0]
    mass_per_length: 1
    inertia_per_length: [10, 10, 10]
    stiffness: { bending: EI, torsion: EI, shear: EA, axial: EA }
forces:
  throw: { type: load, body: rod.start, force: [pulse/10, 0, 0], torque: [0, -pulse/2, -pulse] }
