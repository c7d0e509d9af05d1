import type { Model } from "../model/model.js";
import type { Design } from "../sampling/design.js";
import type { Simulation } from "../simulation/simulation.js";
import { lockWarnings } from "./locks.js";
import { singularStartWarnings } from "./singular-start.js";
import { startingVelocityWarnings } from "./starting-velocities.js";
import { unusedParameterWarnings } from "./unused.js";

/** Warnings of what is legal and almost never meant. Every expression of the study must have been read. */
export const oversightWarnings = (simulation: Simulation, model: Model, design: Design): string[] => [
  ...lockWarnings(model.lock, simulation.schedule),
  ...startingVelocityWarnings(model, design, simulation.schedule),
  ...singularStartWarnings(model, design, simulation),
  ...unusedParameterWarnings(simulation, model, design),
];

/** For a study without `time`. */
export function timelessWarnings({ outputs, stop, events }: Simulation): string[] {
  const overTime = [
    ...outputs
      .filter(({ form }) => form !== "final" && form !== "derived")
      .map(({ name }) => `the output "${name}"`),
    ...(stop ? ["stop_when"] : []),
    ...events.map(({ name }) => `the event "${name}"`),
  ];
  const warning = `The study has no \`time\`, so each member ends at its start, though ${overTime[0]} follows it over time. Add, say, time: { end: 1 }.`;
  return overTime.length > 0 ? [warning] : [];
}
