# Data from the Test Set for IVP Solvers, problem "andrews", after Hairer and Wanner, Solving Ordinary
# Differential Equations II, section VII.7. SI units.
kind: mechanical
description: Andrews' squeezer, a planar linkage of seven bodies with a motor and a spring
parameters:
  # masses
  m1: 0.04325
  m2: 0.00365
  m3: 0.02373
  m4: 0.00706
  m5: 0.0705
  m6: 0.00706
  m7: 0.05498
  # moments of inertia
  I1: 2.194e-6
  I2: 4.41e-7
  I3: 5.255e-6
  I4: 5.667e-7
  I5: 1.169e-5
  I6: 5.667e-7
  I7: 1.912e-5
  # fixed points A, B and C
  xa: -0.06934
  ya: -0.00227
  xb: -0.03635
  yb: 0.03273
  xc: 0.014
  yc: 0.072
  # spring and drive
  c0: 4530
  l0: 0.07785
  mom: 0.033
  # link lengths
  rr: 0.007
  d: 0.028
  ss: 0.035
  e: 0.02
  zt: 0.04
  zf: 0.02
  u: 0.04
  # centres of mass, and the spring's point on its body
  ra: 0.00092
  da: 0.0115
  sa: 0.01874
  sb: 0.01043
  ea: 0.01421
  ta: 0.02308
  tb: 0.00916
  fa: 0.01421
  ua: 0.01228
  ub: 0.00449
  sc: 0.018
  sd: 0.02
define:
  b1: e - ea
  b2: zf - fa
  # the joint that three loops share
  X: rr*cos(beta) - d*cos(beta + Theta)
  Y: rr*sin(beta) - d*sin(beta + Theta)
  spring_x: xb + sc*sin(gamma) + sd*cos(gamma) - xc
  spring_y: yb - sc*cos(gamma) + sd*sin(gamma) - yc
  spring_length: sqrt(spring_x^2 + spring_y^2)
  spring_force: c0*(l0 - spring_length)
  M11: m1*ra^2 + m2*(rr^2 + da^2) + I1 + I2 - 2*m2*rr*da*cos(Theta)
  M12: I2 + m2*da^2 - m2*da*rr*cos(Theta)
  M22: I2 + m2*da^2
  M33: I3 + m3*(sa^2 + sb^2)
  M44: I4 + m4*b1^2
  M45: M44 + m4*b1*zt*sin(Phi)
  M55: I4 + I5 + m4*(b1^2 + zt^2) + m5*(ta^2 + tb^2) + 2*m4*b1*zt*sin(Phi)
  M66: I6 + m6*b2^2
  M67: M66 - m6*b2*u*sin(Omega)
  M77: I6 + I7 + m6*(b2^2 + u^2) + m7*(ua^2 + ub^2) - 2*m6*b2*u*sin(Omega)
coordinates:
  beta: -0.06171389001427645
  Theta: 0
  gamma: 0.45527981916307037
  Phi: 0.22266839016588588
  delta: 0.48736497954384256
  Omega: -0.22266839016588588
  epsilon: 1.2305474445498212
hold: [beta] # the crank starts at the same angle, whatever the lengths
mass:
  - [M11, M12, 0, 0, 0, 0, 0]
  - [M12, M22, 0, 0, 0, 0, 0]
  - [0, 0, M33, 0, 0, 0, 0]
  - [0, 0, 0, M44, M45, 0, 0]
  - [0, 0, 0, M45, M55, 0, 0]
  - [0, 0, 0, 0, 0, M66, M67]
  - [0, 0, 0, 0, 0, M67, M77]
potential: c0/2*(spring_length - l0)^2
forces:
  beta: mom - m2*rr*da*sin(Theta)*Theta_dot*(Theta_dot + 2*beta_dot)
  Theta: m2*rr*da*sin(Theta)*beta_dot^2
  Phi: m4*zt*b1*cos(Phi)*delta_dot^2
  delta: -m4*zt*b1*cos(Phi)*Phi_dot*(Phi_dot + 2*delta_dot)
  Omega: -m6*u*b2*cos(Omega)*epsilon_dot^2
  epsilon: m6*u*b2*cos(Omega)*Omega_dot*(Omega_dot + 2*epsilon_dot)
constraints:
  loop1_x: X - xb - ss*sin(gamma)
  loop1_y: Y - yb + ss*cos(gamma)
  loop2_x: X - xa - zt*cos(delta) - e*sin(Phi + delta)
  loop2_y: Y - ya - zt*sin(delta) + e*cos(Phi + delta)
  loop3_x: X - xa - u*sin(epsilon) - zf*cos(Omega + epsilon)
  loop3_y: Y - ya + u*cos(epsilon) - zf*sin(Omega + epsilon)
draw:
  - [[0, 0], [rr*cos(beta), rr*sin(beta)], [X, Y]]
  - [[xb, yb], [X, Y], [xc + spring_x, yc + spring_y], [xb, yb]]
  - [[xc + spring_x, yc + spring_y], [xc, yc]]
  - [[xa, ya], [xa + zt*cos(delta), ya + zt*sin(delta)], [X, Y]]
  - [[xa, ya], [xa + u*sin(epsilon), ya - u*cos(epsilon)], [X, Y]]
