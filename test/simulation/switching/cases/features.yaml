# Studies, each with values from its closed form. `within` is the relative error allowed, by default 1e-3.
- description: An alpha function that starts at a switch
  model:
    kind: ode
    states: { a: 0 }
    rates: { a: "t > 3 ? (t-3)/1e-6*exp(-(t-3)/1e-3) : 0" }
  time: { end: 10 }
  outputs: { a: a }
  right: { status: ok, a: 1 }
- description: The peaks of a high power of a sine
  model:
    kind: ode
    states: { a: 0 }
    rates: { a: sin(t)^10000 }
  time: { end: 10*pi }
  outputs: { a: a }
  right: { status: ok, a: 0.25066282746310004 }
- description: The same with a power that is written out as products
  model:
    kind: ode
    states: { a: 0 }
    rates: { a: sin(t)^64 }
  time: { end: 10*pi }
  outputs: { a: a }
  right: { status: ok, a: 3.1210703173260703 }
- description: A window of two logistic functions
  model:
    kind: ode
    states: { a: 0 }
    rates: { a: 1000/(1+exp(-(t-5)*1e5))/(1+exp((t-5.001)*1e5)) }
  time: { end: 10 }
  outputs: { a: a }
  right: { status: ok, a: 1 }
- description: A flat-topped Gaussian
  model:
    kind: ode
    states: { a: 0 }
    rates: { a: 1000*exp(-((t-5.3)/1e-3)^8) }
  time: { end: 10 }
  outputs: { a: a }
  right: { status: ok, a: 1.8834854 }
- description: A soliton
  model:
    kind: ode
    states: { a: 0 }
    rates: { a: 1000/cosh((t-5.3)/1e-3)^2 }
  time: { end: 10 }
  outputs: { a: a }
  right: { status: ok, a: 2 }
- description: A triangular pulse
  model:
    kind: ode
    states: { a: 0 }
    rates: { a: "1000*max(0, 1 - abs(t-5)/1e-3)" }
  time: { end: 10 }
  outputs: { a: a }
  right: { status: ok, a: 1 }
- description: A half-round bump, whose switch guards a root
  model:
    kind: ode
    states: { a: 0, x: 0 }
    rates: { x: 1, a: "abs(x-5) < 0.01 ? 1e4*sqrt(1e-4-(x-5)^2) : 0" }
  time: { end: 10 }
  outputs: { a: a }
  right: { status: ok, a: 1.5707963267948966 }
- description: A smooth bump, whose formula overflows beyond its switch
  model:
    kind: ode
    define: { s: (x-5)/0.01 }
    states: { a: 0, x: 0 }
    rates: { x: 1, a: "abs(s) < 1 ? 100*exp(-1/(1-s^2)) : 0" }
  time: { end: 10 }
  outputs: { a: a }
  right: { status: ok, a: 0.443993816 }
- description: Pulses that only outputs have
  model:
    kind: ode
    states: { x: 0 }
    rates: { x: 1 }
  time: { end: 10 }
  outputs: { a: { integral: x > 5.3 && x < 5.301 }, b: { max: exp(-((x-2.2)/1e-3)^2) } }
  right: { status: ok, a: 0.001, b: 1 }
- description: Periodic pulses that only outputs have
  model:
    kind: ode
    states: { x: 0 }
    rates: { x: 1 }
  time: { end: 10 }
  outputs:
    {
      a: { integral: "mod(x, 0.1) < 0.001" },
      b: { time_when: cos(64*pi*x/10) < -0.9999 && x > 5 },
      c: { integral: "max(0, sin(128*pi*t/10) - 0.99)" },
    }
  right: { status: ok, a: 0.1, b: 5.15555, c: 0.0030025 }
- description: Pulses long after a late start
  model:
    kind: ode
    states: { a: 0 }
    rates: { a: "(mod(t, 1) < 0.001 ? 1000 : 0) + (t > 1000005.5 && t < 1000005.501)*1000" }
  time: { start: 1000000.5, end: 1000010.5 }
  outputs: { a: a }
  right: { status: ok, a: 11 }
- description: The jumps of atan2
  model:
    kind: ode
    states: { a: 0 }
    rates: { a: "atan2(sin(t), cos(t))" }
  time: { end: 20*pi + 2 }
  outputs: { a: a }
  right: { status: ok, a: 2, steps: { at_most: 150 } }
  within: 1e-8

- description: A root that a comparison of the time guards, at a time that differs between members
  model:
    kind: ode
    parameters: { c: 0.9 }
    states: { a: 0 }
    rates: { a: "3*t > c ? sqrt(3*t - c) : 0" }
  vary: { c: { uniform: [0.5, 1.5] } }
  design: { type: sobol, size: 64 }
  time: { end: 3 }
  outputs: { share: a/(2/9*(9 - c)^1.5) }
  right: { status: ok, share: 1 }
  within: 1e-4
- description: The root of the positive part of a sine, as through a check valve
  model:
    kind: ode
    states: { a: 1 }
    rates: { a: "sqrt(max(0, sin(t)))" }
  time: { end: 6*pi }
  outputs: { a: a }
  # 1, and three times the beta function B(1/2, 3/4).
  right: { status: ok, a: 8.18884141 }
  within: 1e-4
- description: A power of the positive part of a sine
  model:
    kind: ode
    states: { a: 0 }
    rates: { a: "max(0, sin(t))^1.5" }
  time: { end: 6*pi }
  outputs: { a: a }
  # Three times the beta function B(1/2, 5/4).
  right: { status: ok, a: 5.24411511 }
  within: 1e-4
