description: How far does a four-bar's crank turn in a second, when its bars are cut to a tolerance?
# Each member is assembled anew, on the branch that the model draws.
model: four-bar
parameters: { omega: 3 }
vary:
  b: { normal: { mean: 4, sd: 0.02 } }
  c: { normal: { mean: 4, sd: 0.02 } }
time: { end: 1 }
outputs:
  turned: A.angle
  peak_force: { max: sqrt(A.fx^2 + A.fy^2) }
