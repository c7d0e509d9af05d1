// The work. `forms` are equations for any ODE solver, of which the first gives the reference;
// `mechanisms` are the same problem as holonom's mechanical or multibody models.
import { andrews } from "../equations/andrews.js";
import { chain } from "../equations/chain.js";
import {
  heavyTop,
  heavyTopAngles,
  lorenz,
  pendulumAngles,
  pendulumCartesian,
  sliderCrank,
} from "../equations/small.js";

/** Errors are measured on this many evenly spaced members of each ensemble. */
export const CHECKED = 17;
export const ERRORS = { f64: 1e-8, f32: 1e-4 };

const PENDULUM = { model: "double-pendulum", varied: "angle1", outputs: ["x2", "y2"] };
const PENDULUM_IN_ANGLES = {
  model: {
    kind: "mechanical",
    parameters: { angle1: 1 },
    define: { sine: "sin(a)*cos(b) - cos(a)*sin(b)", cosine: "cos(a)*cos(b) + sin(a)*sin(b)" },
    coordinates: { a: "angle1", b: 1.5 },
    mass: [
      [2, "cosine"],
      ["cosine", 1],
    ],
    forces: { a: "-sine*b_dot^2 - 2*9.81*sin(a)", b: "sine*a_dot^2 - 9.81*sin(b)" },
  },
  varied: "angle1",
  outputs: ["sin(a) + sin(b)", "-cos(a) - cos(b)"],
};
const pendulum = { range: [0.5, 2], end: 1 };

export const CASES = Object.entries({
  "lorenz-fixed": { range: [0, 21], end: 1, step: 0.001, forms: { lorenz } },
  "lorenz-adaptive": { range: [0, 21], end: 1, forms: { lorenz } },
  "double-pendulum": {
    ...pendulum,
    forms: { angles: pendulumAngles, cartesian: pendulumCartesian },
    mechanisms: { "mechanical cartesian": PENDULUM },
  },
  andrews: {
    range: [0.03, 0.036],
    end: 0.03,
    forms: { "index-1": andrews },
    mechanisms: { mechanical: { model: "andrews-squeezer", varied: "mom", outputs: ["beta", "gamma"] } },
  },
  // The last output turns with the spin, so the whole orientation counts.
  "heavy-top": {
    range: [140, 160],
    end: 1,
    forms: { "euler-equations": heavyTop, angles: heavyTopAngles },
    mechanisms: {
      multibody: { model: "heavy-top", varied: "spin", outputs: ["top.x", "top.y", "top.z", "top.r31"] },
    },
  },
  "slider-crank": {
    range: [5, 7],
    end: 1,
    forms: { "crank-angle": sliderCrank },
    mechanisms: {
      multibody: {
        model: "spatial-slider-crank",
        varied: "omega",
        outputs: ["slider.x", "rod.z"],
        large: true,
      },
    },
  },
  chain: {
    range: [0.25, 0.75],
    end: 1,
    forms: { "unit-vectors": chain },
    mechanisms: {
      multibody: {
        model: "chain",
        parameters: { N: 10 },
        varied: "spin",
        outputs: ["tip_x", "tip_y", "tip_z"],
        large: true,
      },
    },
  },
  // Like for like: herk5 against odeint's dopri5 in the same coordinates. These count towards no target.
  "dopri5-cartesian": {
    ...pendulum,
    likeForLike: true,
    forms: { cartesian: pendulumCartesian },
    mechanisms: { "mechanical cartesian": PENDULUM },
  },
  "dopri5-angles": {
    ...pendulum,
    likeForLike: true,
    forms: { angles: pendulumAngles },
    mechanisms: { "mechanical angles": PENDULUM_IN_ANGLES },
  },
}).map(([name, work]) => ({ name, mechanisms: {}, ...work }));
