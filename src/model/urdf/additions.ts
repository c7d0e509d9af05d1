// Tells a body or joint that the user adds from a misspelt one of the file's.
import { suggest } from "../../input/place.js";
import type { Names } from "./names.js";
import type { Keys, Translation } from "./translation.js";

function remedyFor(name: string, known: readonly string[], { renamings }: Names): string {
  const renamed = renamings.find(({ from }) => from === name);
  return renamed ? `The model calls it "${renamed.to}".` : suggest(name, known);
}

/** Refuses an entry that is neither the file's nor whole, and gives warnings of bodies that nothing touches. */
export function checkAdditions({ model, place, sections, linkNames, jointNames }: Translation): string[] {
  for (const [key, part, needed, names] of [
    ["bodies", "link", "mass", linkNames],
    ["joints", "joint", "type", jointNames],
  ] as const) {
    const { entries } = sections[key];
    for (const [name, entry] of Object.entries<object>(model[key] ?? {})) {
      const isRenamed = names.renamings.some(({ from }) => from === name);
      if (entries.has(name) || (needed in entry && !isRenamed)) continue;
      const at = place.at(key, name);
      if (names.all.includes(name))
        throw at.error(
          `The joint "${name}" is floating, so it has no keys.`,
          "Give its child link a `position`, `orientation` or `velocity` under `bodies`.",
        );
      throw at.error(
        `The robot has no ${part} "${name}"${isRenamed ? "" : `, and a new one needs a \`${needed}\``}.`,
        remedyFor(name, [...entries.keys()], names),
      );
    }
  }
  const touched = new Set(
    [model.joints, model.forces].flatMap((section) =>
      Object.values<Keys>(section ?? {}).flatMap(({ body, bodies }) => [body, bodies].flat()),
    ),
  );
  return Object.keys(model.bodies ?? {})
    .filter((name) => !sections.bodies.entries.has(name) && !touched.has(name))
    .map(
      (name) =>
        `\`bodies.${name}\` is no link of the robot, so it is a new body, and no joint or force touches it. If it is meant as a link: ${suggest(name, linkNames.all)}`,
    );
}
