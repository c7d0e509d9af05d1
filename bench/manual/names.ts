import type { Entry } from "../harness/results.js";

/** The peers, by their names on the command line. */
export const PEER_TITLES: Readonly<Record<string, string>> = {
  diffrax: "diffrax, CPU only",
  odeint: "Boost.odeint, scalar",
  "odeint-simd": "Boost.odeint, SIMD state",
  scipy: "SciPy",
  mujoco: "MuJoCo",
  exudyn: "Exudyn",
  ida: "SUNDIALS IDA, dense",
  wgsl: "Hand-written WGSL",
  "gpu.js": "gpu.js",
};

export const deviceOf = ({ adapter }: Entry): string =>
  adapter ? `${adapter.name} (${adapter.software ? "software" : "GPU"})` : "CPU";
