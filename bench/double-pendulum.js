import { prepare } from "./holonom.js";
import { atEqualError } from "./measure.js";
import { buildNative } from "./native.js";

const MEMBERS = 100_000;
/** Errors are measured on a coarser sweep of the same range. */
const CHECKED = 500;

const ANGLES = {
  kind: "mechanical",
  parameters: { angle1: 1 },
  define: {
    x2: "sin(a) + sin(b)",
    y2: "-cos(a) - cos(b)",
    sine: "sin(a)*cos(b) - cos(a)*sin(b)",
    cosine: "cos(a)*cos(b) + sin(a)*sin(b)",
  },
  coordinates: { a: "angle1", b: 1.5 },
  mass: [
    [2, "cosine"],
    ["cosine", 1],
  ],
  forces: { a: "-sine*b_dot^2 - 2*9.81*sin(a)", b: "sine*a_dot^2 - 9.81*sin(b)" },
};

function holonom(form, members, tolerance) {
  const study = {
    model: form === "angles" ? ANGLES : "double-pendulum",
    vary: { angle1: { linspace: [0.5, 2, members] } },
    time: { end: 1 },
    solver: { rtol: tolerance, atol: tolerance },
    outputs: { x: "x2", y: "y2" },
  };
  return prepare(study, { backend: "cpu" });
}

/** The CPU back end against Boost.odeint, each at the tolerance that gives the same error. */
export async function doublePendulum() {
  const odeint = buildNative("g++", "odeint.cpp", ["-std=c++17"]);
  if (!odeint) return console.log("Double pendulum: skipped, since Boost.odeint needs g++ and libboost-dev.");
  const exact = odeint(CHECKED, 1e-15, "reference").solve();
  const rows = [];
  for (const form of ["cartesian", "angles"]) {
    const solvers = {
      holonom: (...args) => holonom(form, ...args),
      odeint: (...args) => odeint(...args, form),
    };
    for (const target of [1e-4, 1e-6, 1e-8])
      rows.push({ coordinates: form, ...(await atEqualError(solvers, exact, target, MEMBERS)) });
  }
  console.log("Double pendulum to t = 1, f64: herk5 against Boost.odeint's dopri5");
  console.table(rows);
}
