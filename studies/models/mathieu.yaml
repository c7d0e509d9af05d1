kind: linear
description: Mathieu's equation with damping, x'' + c x' + force = 0, where the spring's force is an algebraic unknown
parameters: { delta: 0.25, epsilon: 0.2, c: 0.05 }
states: { x: 1, v: 0, force: delta + epsilon }
E:
  - [1, 0, 0]
  - [0, 1, 0]
  - [0, 0, 0]
A:
  - [0, 1, 0]
  - [0, -c, -1]
  - [delta + epsilon*cos(t), 0, -1]
