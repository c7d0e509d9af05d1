import type { Method } from "../method.js";
import { collocation } from "./collocation.js";
import { RADAU_CONTROLLER, radauScheme } from "./collocation-scheme.js";

const radau = collocation(() => radauScheme(3));

/** Radau IIA with three stages: L-stable, of order 5, with an error estimate of order 3. */
export const RADAU5: Method = {
  name: "radau5",
  summary: "Radau IIA; takes over members that prove stiff",
  order: 5,
  cpuOnly: true,
  factorsJacobian: true,
  options: {},
  stabilizations: [],
  controller: { ...RADAU_CONTROLLER, failureShrink: 0.5 },
  forms: {
    "first-order": radau,
    mechanical: { ...radau, takesExtraStates: true, takesRestraints: () => true },
    dae: radau,
    "strangeness-free": radau,
  },
};
