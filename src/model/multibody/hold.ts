import { type Place, suggest } from "../../input/place.js";
import type { Body } from "./body.js";

/** The tangent directions of a body that each ending of its name stands for. */
const WHOLE = { "": [0, 1, 2, 3, 4, 5], ".orientation": [0, 1, 2], ".position": [3, 4, 5] };
/** Only on the direct product does a direction stay along a world axis. */
const ALONG_WORLD_AXES = { ".x": [3], ".y": [4], ".z": [5] };

/** The directions in which assembly may not move. */
export function readHold(names: readonly string[], bodies: readonly Body[], place: Place): Set<number> {
  const known = new Map(
    bodies.flatMap(({ name, group }, k) =>
      Object.entries({ ...WHOLE, ...(group === "direct" && ALONG_WORLD_AXES) }).map(
        ([ending, directions]) => [name + ending, directions.map((i) => 6 * k + i)] as const,
      ),
    ),
  );
  return new Set(
    names.flatMap((name, i) => {
      const directions = known.get(name);
      if (directions) return directions;
      throw place
        .at(i)
        .error(`"${name}" is not something that can be held.`, suggest(name, [...known.keys()]));
    }),
  );
}
