// Who competes. `candidates` lists what tuning may choose from, and `launch` gives the command for one of them.
// A candidate's setting is a tolerance, or a step if it is `fixed`.
import { availableParallelism } from "node:os";
import { SQUEEZER } from "../equations/andrews.js";
import { asPython, asStudy } from "../equations/emit.js";
import { CHECKED } from "./cases.js";
import { odeintProgram } from "./odeint-build.js";
import { fromDebian, fromNpm, fromPyPI, PYTHON } from "./setup.js";
import { benchPath, digest, writeBuilt } from "./store.js";

const ORDERS = { rk4: 4, RK4: 4, fehlberg78: 8, Dopri8: 8, DOP853: 8, dop853: 8 };
const HOLONOM_ODE_METHODS = ["tsit5", "dopri5", "dop853"];

/** Every combination of the choices. */
const grid = (choices) =>
  Object.entries(choices)
    .reduce(
      (all, [key, values]) => all.flatMap((one) => values.map((value) => ({ ...one, [key]: value }))),
      [{}],
    )
    .map((one) => ({ order: ORDERS[one.method] ?? 5, ...one }));

const onForms = (work, rk4, method, more) =>
  grid({
    form: Object.keys(work.forms),
    ...(work.step ? { method: [rk4], fixed: [true] } : { method }),
    ...more,
  });

const job = ({ name, range, end }, details) =>
  JSON.stringify({ name, range, end, checked: CHECKED, cores: availableParallelism(), ...details });
const saved = (text, extension) => writeBuilt(`programs/${digest(text)}.${extension}`, text);

const inNode = (file, work, details) => ({
  command: process.execPath,
  args: [benchPath(`peers/${file}`), job(work, details)],
  // Mesa keeps compiled shaders on disk, which would hide them from the cold start.
  env: { MESA_SHADER_CACHE_DISABLE: details.cold ? "true" : "false" },
});

const inPython = (file) => (work, details) => {
  const form = work.forms[details.form];
  const equations = form && { equations: saved(asPython(form), "py"), arrays: form.arrays };
  return {
    command: PYTHON,
    args: ["-B", benchPath(`peers/${file}`), job(work, { ...details, ...equations, squeezer: SQUEEZER })],
    // The cores go to the members, and OpenBLAS chooses its own kernels.
    env: { OPENBLAS_NUM_THREADS: "1", OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined },
  };
};

export const HOLONOM = {
  name: "holonom",
  candidates(work, { precision, adapter }) {
    // A software adapter takes minutes to compile the large mechanisms, or else interprets them.
    const skipsLarge = precision === "f32" && adapter.software;
    const form = Object.keys(work.mechanisms).filter((name) => !(skipsLarge && work.mechanisms[name].large));
    if (work.likeForLike) return grid({ form, method: ["herk5"] });
    const mechanisms = grid({ form, method: ["herk5"], stabilization: ["none"] });
    return [...onForms(work, "rk4", HOLONOM_ODE_METHODS), ...mechanisms];
  },
  tightest: { f32: 1e-6 },
  launch(work, details) {
    const study = saved(
      JSON.stringify(work.mechanisms[details.form] ?? asStudy(work.forms[details.form])),
      "json",
    );
    return inNode("holonom-driver.js", work, {
      ...details,
      study,
      backend: details.precision === "f64" ? "cpu" : "gpu",
    });
  },
};

const MECHANISMS = ["double-pendulum", "andrews", "heavy-top", "slider-crank", "chain"];

export const PEERS = [
  {
    name: "diffrax",
    targets: { f64: 2, f32: 5 },
    setUp: () => fromPyPI("diffrax", "jax"),
    candidates(work) {
      const size = Object.values(work.forms)[0].start(0).length;
      const layout = work.name === "chain" ? ["arrays"] : size > 8 ? ["vector"] : ["tuple", "vector"];
      return onForms(work, "RK4", ["Tsit5", "Dopri8"], { layout, chunk: [size > 8 ? 128 : 1024] });
    },
    tightest: { f32: 1e-8 },
    compilesSlowly: true,
    launch: (work, details) =>
      inPython("diffrax_peer.py")(work, { ...details, cache: !details.cold && benchPath("build/jax") }),
  },
  {
    name: "odeint",
    targets: { f64: 1.5, f32: 5 },
    likeForLike: true,
    setUp: () => fromDebian("libboost-dev", "boost/version.hpp", "BOOST_LIB_VERSION"),
    candidates: (work, { precision }) =>
      work.likeForLike
        ? onForms(work, "rk4", ["dopri5"], { real: ["double"] })
        : onForms(work, "rk4", ["dopri5", "cash_karp54", "fehlberg78"], {
            real: precision === "f32" ? ["double", "float"] : ["double"],
          }),
    launch: odeintProgram,
  },
  {
    name: "scipy",
    targets: { f64: 1000, f32: 3000 },
    setUp: () => fromPyPI("scipy"),
    // solve_ivp has no fixed steps.
    candidates: (work) =>
      work.step
        ? []
        : onForms(work, "", ["RK45", "DOP853", "LSODA"], {
            layout: [work.name === "chain" ? "arrays" : "floats"],
          }),
    launch: inPython("scipy_peer.py"),
  },
  {
    name: "mujoco",
    targets: { f64: 20, f32: 50 },
    setUp: () => fromPyPI("mujoco"),
    candidates({ name }) {
      if (!MECHANISMS.includes(name)) return [];
      const hinges = grid({ form: ["hinges"], method: ["RK4"], fixed: [true] });
      // MuJoCo's RK4 turns a ball joint to second order only.
      const balls = grid({ form: ["balls"], method: ["RK4"], fixed: [true], order: [2] });
      // A loop is closed by a spring that stiffens as the step shrinks.
      if (name === "andrews" || name === "slider-crank") return hinges.map((one) => ({ ...one, order: 2 }));
      return name === "double-pendulum" ? hinges : [...hinges, ...balls];
    },
    launch: inPython("mujoco_peer.py"),
  },
  {
    name: "exudyn",
    targets: { f64: 20, f32: 50 },
    setUp: () => fromPyPI("exudyn", "scipy"),
    candidates({ name }) {
      if (!MECHANISMS.includes(name)) return [];
      const method = ["GeneralizedAlpha", "TrapezoidalIndex2"];
      const joints = grid({ form: ["joints"], method, fixed: [true], order: [2] });
      // Explicit methods take no constraints, so they need a tree in minimal coordinates.
      const tree = [
        ...grid({ form: ["tree"], method: ["DOPRI5"] }),
        ...grid({ form: ["tree"], method: ["RK67"], fixed: [true], order: [6] }),
      ];
      return name === "andrews" || name === "slider-crank" ? joints : [...tree, joints[1]];
    },
    launch: inPython("exudyn_peer.py"),
  },
  {
    name: "gpu.js",
    targets: { f32: 1 },
    setUp: () => fromNpm("gpu.js"),
    candidates: (work) =>
      work.step ? grid({ mode: ["webgpu", "cpu"], method: ["rk4"], fixed: [true] }) : [],
    launch: (work, details) => inNode("gpujs-driver.js", work, details),
  },
  {
    name: "wgsl",
    targets: { f32: 0.9 },
    setUp: () => "hand-written",
    candidates: (work) => (work.step ? grid({ method: ["rk4"], fixed: [true] }) : []),
    // One dispatch has at most 65,535 groups of 64.
    mostMembers: 4_000_000,
    launch: (work, details) => inNode("wgsl-driver.js", work, details),
  },
];
