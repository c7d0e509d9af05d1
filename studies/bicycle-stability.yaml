description: At which speeds does a riderless bicycle recover from a push?
model: whipple-bicycle
vary:
  speed: { linspace: [3, 8, 51] }
time: { end: 10 }
stop_when: abs(roll) > 1
outputs:
  roll_end: roll
  peak_steer: { max: abs(steer.angle) }
