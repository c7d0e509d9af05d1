description: How do speed, load and damping decide the ride on a given road, and does the wheel leave it?
# The road is a table of heights. To use a profile that you have measured, name its file here.
model:
  kind: mechanical
  parameters:
    speed: 15
    body_mass: 300
    wheel_mass: 40
    spring: 2e4
    damper: 1500
    tyre: 2e5
    seal_friction: 40
    g: 9.81
  tables:
    road: { file: data/road.csv, x: distance, y: height }
  define:
    weight: (body_mass + wheel_mass)*g
    travel: wheel - body
    # The tyre pushes and never pulls. The strut has dry friction, and a bump stop after 40 mm.
    load: max(0, weight + tyre*(road(speed*t) - wheel))
    strut: spring*travel + damper*(wheel_dot - body_dot) + seal_friction*sign(wheel_dot - body_dot) + 2e5*max(0, travel - 0.04)
  coordinates: { body: 0, wheel: 0 } # heights above those at rest
  mass: { body: body_mass, wheel: wheel_mass }
  forces: { body: strut, wheel: load - weight - strut }
  draw: # the road moves under the car
    - [[-0.4, "road(max(speed*t - 0.4, 0))"], [0, road(speed*t)]]
    - [[0, road(speed*t)], [0, 0.3 + wheel], [0, 0.7 + body]]
    - [[-0.4, 0.7 + body], [0.4, 0.7 + body]]

vary:
  speed: { uniform: [8, 25] }
  body_mass: { uniform: [260, 380] }
  damper: { normal: { mean: 1500, sd: 150 } }

design: { type: sobol, size: 1024, seed: 1 }

time: { end: 100/speed }

outputs:
  discomfort: { rms: body_ddot }
  most_travel: { max: travel }
  peak_load: { max: load }
  time_in_air: { integral: load <= 0 }
