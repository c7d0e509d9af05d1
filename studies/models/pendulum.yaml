kind: mechanical
description: A point mass on a rod, in Cartesian coordinates; rod_lambda is the tension
parameters: { m: 1, L: 1, g: 9.81, angle: 1, c: 0 }
define: { r: sqrt(x^2 + y^2) }
coordinates: { x: L*sin(angle), y: -L*cos(angle) }
kinetic: m/2*(x_dot^2 + y_dot^2)
potential: m*g*y
forces: { x: -c*x_dot, y: -c*y_dot }
constraints: { rod: r - L }
draw: [[[0, 0], [x, y]]]
