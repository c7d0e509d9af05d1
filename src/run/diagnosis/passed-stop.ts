import type { MechanicalProblem } from "../../problem/mechanical.js";
import { rounded } from "../wording.js";
import type { Moment } from "./approach.js";
import type { Cause } from "./failure.js";

/** A coordinate within this share of its scale of a stop is on it. */
const NEAR = 1e-6;

/** A joint that lies beyond one of its stops, or goes on into it although the impact has been applied. */
export function passedStop({ restraints }: MechanicalProblem, last: Moment): Cause | undefined {
  const causes = restraints.flatMap(({ name, position, rate, limits }) =>
    (limits ? [limits.low, limits.high] : []).flatMap((limit, upper): Cause[] => {
      const side = upper ? 1 : -1;
      const [depth, near] = [side * (last(position) - last(limit)), NEAR * last(limits?.scale ?? limit)];
      const stop = `its stop at ${rounded(last(limit))}`;
      if (depth > near)
        return [
          {
            fact: `"${name}" is put at ${rounded(last(position))}, beyond ${stop}`,
            remedy: "Keep what an event sets within the limits.",
          },
        ];
      return depth >= -near && side * last(rate) > 0
        ? [
            {
              fact: `a drive or a constraint forces "${name}" through ${stop}`,
              remedy: "Keep the drive within the limits, or widen them.",
            },
          ]
        : [];
    }),
  );
  return causes.at(0);
}
