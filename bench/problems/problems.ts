// The problems that holonom and its peers solve. In each, one parameter is swept over a range.
import type { Form } from "../equations/algebra.js";
import { andrews } from "../equations/andrews.js";
import { chain } from "../equations/chain.js";
import { asModel } from "../equations/emit.js";
import {
  heavyTop,
  heavyTopAngles,
  lorenz,
  pendulumAngles,
  pendulumCartesian,
  sliderCrank,
} from "../equations/small.js";
import type { Sweep } from "../solvers/holonom.js";
import { ANDREWS_BODIES, PENDULUM_BODIES } from "./linkages.js";

export interface Problem extends Pick<Sweep, "range" | "end"> {
  readonly name: string;
  /** If given, every solver takes these steps of classical Runge-Kutta. */
  readonly step?: number;
  /** Equations for any ODE solver. The first gives the reference. */
  readonly forms: Readonly<Record<string, Form>>;
  /** The same problem as a `multibody` model. */
  readonly bodies?: Omit<Sweep, "range" | "end">;
  readonly hasLoops?: boolean;
}

export const PROBLEMS: readonly Problem[] = [
  { name: "lorenz-fixed", range: [0, 21], end: 1, step: 0.001, forms: { lorenz } },
  { name: "lorenz-adaptive", range: [0, 21], end: 1, forms: { lorenz } },
  {
    name: "double-pendulum",
    range: [0.5, 2],
    end: 1,
    forms: { angles: pendulumAngles, cartesian: pendulumCartesian },
    bodies: PENDULUM_BODIES,
  },
  {
    name: "andrews",
    range: [0.03, 0.036],
    end: 0.03,
    forms: { "index 1": andrews },
    bodies: ANDREWS_BODIES,
    hasLoops: true,
  },
  {
    name: "heavy-top",
    range: [140, 160],
    end: 1,
    forms: { quaternion: heavyTop, angles: heavyTopAngles },
    // The last output turns with the spin, so the whole orientation counts.
    bodies: { model: "heavy-top", varied: "spin", outputs: ["top.x", "top.y", "top.z", "top.r31"] },
  },
  {
    name: "slider-crank",
    range: [5, 7],
    end: 1,
    forms: { "crank angle": sliderCrank },
    bodies: { model: "spatial-slider-crank", varied: "omega", outputs: ["slider.x", "rod.z"] },
    hasLoops: true,
  },
  {
    name: "chain",
    range: [0.25, 0.75],
    end: 1,
    forms: { "unit vectors": chain },
    bodies: { model: "chain", parameters: { N: 10 }, varied: "spin", outputs: ["tip_x", "tip_y", "tip_z"] },
  },
];

export const inEquations = ({ range, end }: Problem, form: Form): Sweep => ({ ...asModel(form), range, end });

export const STIFF_PENDULUM: Sweep = {
  model: "stiff-double-pendulum",
  varied: "k1",
  range: [300, 500],
  end: 0.5,
  outputs: ["theta1", "theta2"],
};
