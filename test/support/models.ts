const u = ["cos(q2)", "sin(q3)", "q1", "q1*q4"];

/** Nonlinear constraints, a dense mass matrix, and forces that depend on time and velocity. */
export const ORDER_TEST = {
  kind: "mechanical",
  coordinates: { q1: 0.5, q2: -0.25, q3: 0.75, q4: 0.25 },
  velocities: { q1: 1, q2: 0.5, q3: -0.648936170212766, q4: 0.7313829787234043 },
  mass: u.map((left, i) => u.map((right, j) => `${i === j ? i + 1 : 0} + 0.5*${left}*${right}`)),
  forces: {
    q1: "-(q1 + q2_dot*q3_dot/2 - sin(2*t))",
    q2: "-(q2^3 - q1_dot*q3_dot/2)",
    q3: "-(2 + q1_dot*q4_dot/4)",
    q4: "-(q4 + q4_dot^3/4 + q1*q3)",
  },
  constraints: {
    a: "q1^2 + q2^2 + q3^2 + q4^2/2 + 0.5*q1*q2*q3 - 0.859375",
    b: "q4 - 0.5*sin(q1 + 2*q2) + q2*q3/2 - 0.15625",
  },
};
export const Q = ["q1", "q2", "q3", "q4"];
export const V = Q.map((name) => `${name}_dot`);

export const KEPLER = {
  kind: "ode",
  define: { r: "sqrt(x^2 + y^2)" },
  states: { x: 0.4, y: 0, u: 0, v: 2 },
  rates: { x: "u", y: "v", u: "-x/r^3", v: "-y/r^3" },
};

/** The time a pendulum takes from rest to the bottom: K(sin(angle/2)) √(L/g), by the arithmetic-geometric mean. */
export function quarterPeriod(angle, length = 1, gravity = 9.81) {
  let [a, b] = [1, Math.cos(angle / 2)];
  for (let i = 0; i < 10; i++) [a, b] = [(a + b) / 2, Math.sqrt(a * b)];
  return (Math.PI / (2 * a)) * Math.sqrt(length / gravity);
}
