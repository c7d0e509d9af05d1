description: Do the half-explicit methods show their orders on a fast top, and which gives an error for the least work?
model: heavy-top
time: { end: 0.25 }
convergence:
  methods: [herk2, herk3, herk4, herk5]
  steps: [0.001, 0.0005, 0.00025, 0.000125]
outputs:
  height: top.z
  joint_force: pivot.fz
