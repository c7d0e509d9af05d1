// The keys and values that the study's JSON Schema allows at a place in a text that may be unfinished.

export interface Schema {
  readonly $ref?: string;
  readonly definitions?: Readonly<Record<string, Schema>>;
  readonly anyOf?: readonly Schema[];
  readonly oneOf?: readonly Schema[];
  readonly allOf?: readonly Schema[];
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | boolean;
  readonly items?: Schema;
  readonly enum?: readonly unknown[];
  readonly const?: unknown;
}

/** A mapping that is open at the cursor. */
interface Level {
  /** Undefined inside braces. */
  readonly indent: number | undefined;
  /** The key whose value is being written. */
  key: string | undefined;
  /** Its keys so far, with their values if those are single words. */
  readonly entries: Map<string, string>;
}

const TOKENS = /#.*|("[^"]*"|[^\s{}[\],:#"][^{}[\],:#"]*):(?=\s|$) *([\w-]*)|"[^"]*"|[{}[\],]/g;

/** The mappings around the end of a text, outermost first. */
function levelsAt(text: string): Level[] {
  const levels: Level[] = [];
  const brackets: string[] = [];
  const lines = text.split("\n");
  for (const [k, line] of lines.entries()) {
    if (k < lines.length - 1 && /^\s*(#|$)/.test(line)) continue;
    if (brackets.length === 0) {
      const indent = line.search(/[^ -]|$/);
      while ((levels.at(-1)?.indent ?? -1) > indent) levels.pop();
      if (levels.at(-1)?.indent !== indent) levels.push({ indent, key: undefined, entries: new Map() });
      levels[levels.length - 1].key = undefined;
    }
    for (const [token, key, word] of line.matchAll(TOKENS)) {
      const level = levels[levels.length - 1];
      if (key !== undefined) {
        level.key = key.replaceAll('"', "").trim();
        level.entries.set(level.key, word);
      } else if (token === "{" || token === "[") {
        brackets.push(token);
        if (token === "{") levels.push({ indent: undefined, key: undefined, entries: new Map() });
      } else if (token === "}" || token === "]") {
        if (brackets.pop() === "{") levels.pop();
      } else if (token === "," && brackets.at(-1) === "{") level.key = undefined;
    }
  }
  return levels;
}

/** What may be typed at the end of `text`. A key comes with its colon. `models` are the bundled ones. */
export function completionsAt(text: string, root: Schema, models: readonly string[]): string[] {
  const alternatives = (schema: Schema | boolean | undefined): Schema[] => {
    if (typeof schema !== "object") return [];
    const referred = schema.$ref && root.definitions?.[schema.$ref.replace(/^.*\//, "")];
    const others = [
      referred || [],
      schema.anyOf ?? [],
      schema.oneOf ?? [],
      schema.allOf ?? [],
      schema.items ?? [],
    ].flat();
    return [schema, ...others.flatMap(alternatives)];
  };
  // A `kind` or a `type` that has been written rules out the keys of the others.
  const fits = ({ properties = {} }: Schema, { entries, key }: Level): boolean =>
    ["kind", "type"].every((name) => {
      const allowed = alternatives(properties[name]).flatMap((schema) => schema.const ?? []);
      return (
        name === key ||
        !entries.has(name) ||
        allowed.length === 0 ||
        allowed.includes(entries.get(name) as string)
      );
    });

  const levels = levelsAt(text);
  let schemas = alternatives(root);
  for (const level of levels) {
    const { key, entries } = level;
    schemas = schemas.filter((schema) => fits(schema, level));
    if (key === undefined) {
      const keys = schemas.flatMap(({ properties = {} }) => Object.keys(properties));
      return [...new Set(keys)].filter((name) => !entries.has(name)).map((name) => `${name}: `);
    }
    schemas = schemas.flatMap(({ properties = {}, additionalProperties }) =>
      alternatives(Object.hasOwn(properties, key) ? properties[key] : additionalProperties),
    );
  }
  if (levels.length === 1 && levels[0].key === "model") return [...models];
  return [...new Set(schemas.flatMap((schema) => schema.enum ?? schema.const ?? []).map(String))];
}
