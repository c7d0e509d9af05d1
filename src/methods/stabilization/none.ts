import { ZERO } from "../../symbolic/expr.js";
import { zeros } from "../../symbolic/vector.js";
import { afterEachStep, type Stabilization } from "./stabilizer.js";

export const NONE: Stabilization = {
  stabilizer: ({ dynamics }) =>
    afterEachStep(dynamics, false, (state) => ({
      state,
      correction: zeros(dynamics.space.dimension),
      fault: ZERO,
    })),
};
