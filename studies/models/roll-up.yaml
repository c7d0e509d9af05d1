# Tumiotto and Arnold, doi:10.1007/s11044-024-10002-8, section 4, with the data of their public program.
kind: multibody
description: A clamped, damped Kirchhoff rod of N edges, which a moment at its tip rolls into a ring
parameters: { N: 8, L: 10, EI: 500, EA: 1e4, damping: 50, turns: 1 }
rods:
  rod:
    type: kirchhoff
    edges: N
    from: [0, 0, 0]
    to: [L, 0, 0]
    mass_per_length: 1
    inertia_per_length: [10, 10, 10]
    stiffness: { bending: EI, torsion: EI, axial: EA }
    damping: { bending: damping, torsion: damping, axial: damping }
    clamped: [start]
forces:
  moment: { type: load, body: rod.end, torque: [0, 2*pi*turns*EI/L, 0] }
