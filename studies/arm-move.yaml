description: How do link masses, payload and joint friction spread a PID-controlled move of a six-joint arm?
# To study your own robot, name its URDF file here, and use its names for links and joints.
model:
  kind: multibody
  urdf: { file: six-joint-arm, parameters: [mass, friction] }
  parameters: { payload: 1.5, move_time: 1.2, ti: 0.25, td: 0.06 }
  bodies:
    tool: { mass: payload, inertia: [0.002*payload, 0.002*payload, 0.002*payload] }
  joints:
    elbow: { start: { angle: 1.5 } }
    wrist_pitch: { start: { angle: 0.6 } }
  define:
    # The command goes from the start to the goal on the path of least jerk.
    u: min(t/move_time, 1)
    s: u^3*(10 - 15*u + 6*u^2)
    s_dot: 30*u^2*(1 - u)^2/move_time
    e1: 1.2*s - waist.angle
    e2: 0.7*s - shoulder.angle
    e3: 1.5 - 0.4*s - elbow.angle
    e4: -forearm_roll.angle
    e5: 0.6 + 0.3*s - wrist_pitch.angle
    e6: 1.5*s - flange_roll.angle
    # Where the goal's angles put the tool
    reach: 0.42*sin(0.7) + 0.38*sin(1.8) + 0.16*sin(2.7)
    height: 0.26 + 0.42*cos(0.7) + 0.38*cos(1.8) + 0.16*cos(2.7)
    miss: sqrt((tool.origin.x - reach*cos(1.2))^2 + (tool.origin.y - reach*sin(1.2))^2 + (tool.origin.z - height)^2)
  states: { i1: 0, i2: 0, i3: 0, i4: 0, i5: 0, i6: 0 } # the integrators
  rates: { i1: e1, i2: e2, i3: e3, i4: e4, i5: e5, i6: e6 }
  forces:
    m1: { type: joint_torque, joint: waist, value: 400*(e1 + i1/ti + td*(1.2*s_dot - waist.rate)) }
    m2: { type: joint_torque, joint: shoulder, value: 600*(e2 + i2/ti + td*(0.7*s_dot - shoulder.rate)) }
    m3: { type: joint_torque, joint: elbow, value: 250*(e3 + i3/ti + td*(-0.4*s_dot - elbow.rate)) }
    m4: { type: joint_torque, joint: forearm_roll, value: 10*(e4 + i4/ti - td*forearm_roll.rate) }
    m5: { type: joint_torque, joint: wrist_pitch, value: 25*(e5 + i5/ti + td*(0.3*s_dot - wrist_pitch.rate)) }
    m6: { type: joint_torque, joint: flange_roll, value: 1*(e6 + i6/ti + td*(1.5*s_dot - flange_roll.rate)) }

vary:
  upper_arm_mass: { normal: { mean: 5, sd: 0.25 } }
  forearm_mass: { normal: { mean: 2.2, sd: 0.11 } }
  payload: { uniform: [1, 2] }
  waist_friction: { uniform: [1, 3] }
  shoulder_friction: { uniform: [1.5, 4.5] }
  elbow_friction: { uniform: [1, 3] }

design: { type: saltelli, size: 1024, seed: 1 } # 1,024 × (6 + 2) members

time: { end: move_time }

outputs:
  miss_mm: 1000*miss # when the command arrives
  peak_torque: { max: abs(m2.torque) }
