import { Mechanics } from "../../src/dynamics/mechanics.js";
import { Place } from "../../src/input/place.js";
import { METHODS } from "../../src/methods/registry.js";
import { buildModel } from "../../src/model/model.js";
import { add, lt, mul, ZERO } from "../../src/symbolic/expr.js";
import { zeros } from "../../src/symbolic/vector.js";
import { cpu } from "./devices.js";
import { runKernel } from "./kernel.js";

/**
 * Takes equal steps below the public interface, where a method's own multipliers and error estimate
 * can be seen. Each run is [steps, end time].
 */
export async function takeSteps(spec, method, options, runs) {
  const { problem } = buildModel(
    spec,
    { start: 0, overrides: {}, names: [], nominal: [], extremes: [] },
    new Place(),
  );
  const lengths = [];
  const columns = await runKernel(
    cpu,
    [runs.map(([n]) => n), runs.map(([n, end]) => end / n)],
    (kernel, [steps, size], precision) => {
      const dynamics = new Mechanics(problem, kernel, precision);
      const stepper = METHODS.find(({ name }) => name === method).stepper({
        kernel,
        dynamics,
        options,
        fixedStep: size,
      });
      const moment = (time) => ({ time, inside: time });
      const first = stepper.restart(dynamics.evaluate(problem.start, moment(ZERO)), moment(ZERO));
      const [state, rate, memory, error] = [
        first.state,
        first.rate,
        first.memory,
        zeros(first.rate.length),
      ].map((x) => kernel.vector(x));
      const count = kernel.variable(0);
      kernel.loop(100_000, () => {
        const [done, from] = [count.value, { state: state.value, rate: rate.value, memory: memory.value }];
        const attempt = stepper.attempt({
          from,
          size,
          carry: zeros(from.rate.length),
          at: (c) => moment(mul(add(done, c), size)),
        });
        state.set(attempt.to.state);
        rate.set(attempt.to.rate);
        memory.set(attempt.to.memory);
        if (attempt.error) error.set(attempt.error.estimate);
        count.set(add(done, 1));
        return lt(count.value, steps);
      });
      const parts = [
        dynamics.positions(state.value),
        dynamics.velocities(state.value),
        memory.value,
        error.value,
      ];
      lengths.push(...parts.map((part) => part.length));
      return parts.flat();
    },
  );
  return runs.map((_, i) => {
    const values = columns.map((column) => column[i]);
    const [q, v, lambda, error] = lengths.map((length) => values.splice(0, length));
    return { q, v, lambda, error };
  });
}
