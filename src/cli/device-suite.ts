// The studies of `holonom devices --test`. Each leans on something that a driver could get wrong.
import type { Study } from "../study/schema.js";

export interface DeviceCheck {
  readonly name: string;
  readonly precision: "f32" | "f32x2";
  /** The largest difference from the CPU's outputs, which are of order 1. */
  readonly allowed: number;
  readonly study: Study;
}

const pendulum = (rtol: number): Study => ({
  model: "pendulum",
  vary: { L: { uniform: [0.8, 1.2] } },
  time: { end: 1 },
  solver: { rtol, atol: rtol },
  outputs: { x_end: "x", y_end: "y" },
});

const oscillator = {
  kind: "ode",
  parameters: { w: 1 },
  states: { x: 1, v: 0 },
  rates: { x: "w*v", v: "-w*x" },
} as const;

export const SUITE: readonly DeviceCheck[] = [
  {
    name: "Lorenz, 1,000 fixed steps",
    precision: "f32",
    allowed: 1e-4,
    study: {
      model: "lorenz",
      vary: { rho: { uniform: [0, 21] } },
      time: { end: 1 },
      solver: { method: "rk4", step: 0.001 },
      outputs: { x_end: "x/10", z_end: "z/10" },
    },
  },
  { name: "a pendulum on its constraint", precision: "f32", allowed: 1e-3, study: pendulum(1e-5) },
  {
    name: "uneven steps, and a maximum",
    precision: "f32",
    allowed: 2e-3,
    study: {
      model: oscillator,
      vary: { w: { log_uniform: [1, 100] } },
      time: { end: 1 },
      solver: { rtol: 1e-5, atol: 1e-5 },
      outputs: { x_end: "x", peak: { max: "v" } },
    },
  },
  {
    name: "functions, domains and overflow",
    precision: "f32",
    allowed: 1e-5,
    study: {
      model: { kind: "ode", parameters: { p: 1 }, states: { y: 1 }, rates: { y: "p > 8 ? 1e4*y^2 : 0*y" } },
      vary: { p: { uniform: [-10, 10] } },
      time: { end: 1 },
      solver: { method: "euler", step: 0.05 },
      outputs: {
        wave: "y*sin(p)*cos(p)",
        growth: "exp(p/10) + log(11 + p)",
        angle: "atan2(p, 3)",
        root: "sqrt(p + 5)",
      },
    },
  },
  {
    name: "10,000 steps, summed with compensation",
    precision: "f32",
    allowed: 2e-6,
    study: {
      model: oscillator,
      vary: { w: { uniform: [0.5, 1] } },
      time: { end: 1 },
      solver: { method: "heun", step: 1e-4 },
      outputs: { x_end: "x" },
    },
  },
  {
    name: "pairs of floats",
    precision: "f32x2",
    allowed: 1e-11,
    study: {
      model: oscillator,
      vary: { w: { uniform: [0.5, 1] } },
      time: { end: 1 },
      solver: { method: "rk4", step: 1 / 64 },
      outputs: { x_end: "x", wave: "sin(w)" },
    },
  },
];
