import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { prepare } from "./holonom.js";
import { perSecond, rmsError, timed, toleranceFor } from "./measure.js";

const MEMBERS = 100_000;
/** Errors are measured on a coarser sweep of the same range. */
const CHECKED = 500;
const path = (name) => fileURLToPath(new URL(name, import.meta.url));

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

function odeint(form, members, tolerance) {
  const solve = () => {
    const bytes = execFileSync(path("build/odeint"), [form, members, tolerance].map(String), {
      maxBuffer: 2 ** 30,
    });
    const reals = new Float64Array(Uint8Array.from(bytes).buffer);
    return Object.assign([reals.subarray(1, 1 + members), reals.subarray(1 + members)], {
      seconds: reals[0],
    });
  };
  return { solve, close() {} };
}

/** The CPU back end against Boost.odeint, each at the tolerance that gives the same error. */
export async function doublePendulum() {
  mkdirSync(path("build"), { recursive: true });
  const flags = ["-std=c++17", "-O3", "-march=native", "-fopenmp"];
  if (
    spawnSync("g++", [...flags, path("peers/odeint.cpp"), "-o", path("build/odeint")], { stdio: "inherit" })
      .status !== 0
  ) {
    return console.log("Double pendulum: skipped, since Boost.odeint needs g++ and libboost-dev.");
  }
  const exact = odeint("reference", CHECKED, 1e-15).solve();
  const rows = [];
  for (const form of ["cartesian", "angles"]) {
    for (const target of [1e-4, 1e-6, 1e-8]) {
      const sides = [];
      for (const open of [holonom, odeint]) {
        const errorAt = async (tolerance) => {
          const solver = await open(form, CHECKED, tolerance);
          const error = rmsError(await solver.solve(), exact);
          await solver.close();
          return error;
        };
        const tolerance = await toleranceFor(errorAt, target);
        sides.push({
          error: (await errorAt(tolerance)).toExponential(2),
          ...(await open(form, MEMBERS, tolerance)),
        });
      }
      const times = await timed(sides.map(({ solve }) => solve));
      for (const side of sides) await side.close();
      const [ours, theirs] = sides.map(({ error }, k) => ({ error, ...times[k] }));
      rows.push({
        coordinates: form,
        "holonom error": ours.error,
        "holonom /s": perSecond(MEMBERS, ours.seconds),
        "odeint error": theirs.error,
        "odeint /s": perSecond(MEMBERS, theirs.seconds),
        ratio: (theirs.seconds / ours.seconds).toFixed(2),
      });
    }
  }
  console.log("Double pendulum to t = 1, f64: herk5 against Boost.odeint's dopri5");
  console.table(rows);
}
