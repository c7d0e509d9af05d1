// Parameters that move together in a Saltelli or Morris design, and get one index between them.
import { type Place, suggest } from "../../input/place.js";

export type Groups = Readonly<Record<string, string[]>>;

/** What gets an index: a group, or a parameter that is in none. They are in the order of their first parameters. */
export interface Factors {
  readonly names: readonly string[];
  /** The factor of each parameter. */
  readonly of: readonly number[];
}

export function factorsOf(parameters: readonly string[], groups: Groups = {}): Factors {
  const owners = new Map(
    Object.entries(groups).flatMap(([group, members]) => members.map((name) => [name, group])),
  );
  const own = parameters.map((name) => owners.get(name) ?? name);
  const names = [...new Set(own)];
  return { names, of: own.map((name) => names.indexOf(name)) };
}

export function checkGroups(parameters: readonly string[], groups: Groups, place: Place): void {
  const owners = new Map<string, string>();
  for (const [group, members] of Object.entries(groups))
    for (const [k, name] of members.entries()) {
      const at = place.at(group, k);
      if (!parameters.includes(name))
        throw at.error(`"${name}" is not a varied parameter.`, suggest(name, parameters));
      if (owners.has(name))
        throw at.error(
          `"${name}" is in the group "${owners.get(name)}" already.`,
          "Put each parameter in one group at most.",
        );
      owners.set(name, group);
    }
  const clash = Object.keys(groups).find((group) => parameters.includes(group) && !owners.has(group));
  if (clash)
    throw place
      .at(clash)
      .error(`"${clash}" is also a parameter, which gets an index of its own.`, "Rename the group.");
}
