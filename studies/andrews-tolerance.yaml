name: Andrews' squeezer within its tolerances
description: What do manufacturing tolerances do to the timing and the loads of Andrews' squeezer?
model: andrews-squeezer

# Every link is made to 20 µm (one standard deviation), and the spring's rate to 2%.
vary:
  rr: { normal: { mean: 0.007, sd: 2e-5 } }
  d: { normal: { mean: 0.028, sd: 2e-5 } }
  ss: { normal: { mean: 0.035, sd: 2e-5 } }
  e: { normal: { mean: 0.02, sd: 2e-5 } }
  zt: { normal: { mean: 0.04, sd: 2e-5 } }
  zf: { normal: { mean: 0.02, sd: 2e-5 } }
  u: { normal: { mean: 0.04, sd: 2e-5 } }
  c0: { normal: { mean: 4530, sd: 90 } }

design: { type: sobol, size: 16384, seed: 1 }
time: { end: 0.03 }

outputs:
  crank_angle: beta
  first_turn: { time_when: beta > 2*pi }
  peak_spring_force: { max: spring_force }
  peak_joint_force: { max: sqrt(loop1_x_lambda^2 + loop1_y_lambda^2) }

spec: { peak_joint_force: { max: 210 } }

record: { every: 0.0005, values: [beta, beta_dot, spring_force], members: 256 }
