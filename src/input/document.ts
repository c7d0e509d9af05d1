import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parse,
  parseDocument,
  visit,
  type YAMLError,
} from "yaml";
import { InputError, type KeyPath, Place } from "./place.js";
import { decodeText } from "./text.js";

/** The data of a study or model, and a way to point into it. */
export interface Document {
  readonly data: unknown;
  readonly place: Place;
  /** The file it came from, which paths in it are relative to. */
  readonly file?: string;
}

const REMEDIES: Readonly<Record<string, string>> = {
  DUPLICATE_KEY: "Remove or rename one of the two.",
  TAB_AS_INDENT: "Indent with spaces.",
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put an expression that contains ": " in quotes.',
  TAG_RESOLVE_FAILED: 'Put an expression that begins with "!" in quotes.',
  MULTIPLE_DOCS: "Keep one document in the file.",
};

const unbalanced = (text: string): boolean => text.split("(").length > text.split(")").length;

/** Reads YAML, and so JSON. `assignments` are key.path=value pairs that override the file. */
export function readDocument(file: string, bytes: Uint8Array, assignments: readonly string[] = []): Document {
  const lineCounter = new LineCounter();
  // Text pasted from a web page has no-break spaces, which look like spaces and are not.
  const text = decodeText(bytes).replaceAll("\u00a0", " ");
  if (/^```/m.test(text))
    throw new InputError(`${file}: This has the \`\`\` lines of a Markdown block.\n  Remove them.`);
  const document = parseDocument(text, { lineCounter, prettyErrors: false });
  const lineAt = (offset: number): string => `${file}:${lineCounter.linePos(offset).line}`;
  const [mistake]: YAMLError[] = [...document.errors, ...document.warnings];
  if (mistake) {
    const remedy =
      REMEDIES[mistake.code] ?? "Check the indentation, brackets and quotes on and before this line.";
    throw new InputError(
      `${lineAt(mistake.pos[0])}: This is not valid YAML: ${mistake.message}.\n  ${remedy}`,
    );
  }

  // Inside { } or [ ], YAML splits atan2(y, x) at its comma.
  visit(document, {
    Scalar(_, { value, type, range }, path) {
      const inFlow = path.some((parent) => (isMap(parent) || isSeq(parent)) && parent.flow);
      if (value === "__proto__")
        throw new InputError(
          `${lineAt(range?.[0] ?? 0)}: A name may not begin with "_".\n  Choose another name.`,
        );
      if (!inFlow || type !== "PLAIN" || typeof value !== "string" || !unbalanced(value)) return;
      throw new InputError(
        `${lineAt(range?.[0] ?? 0)}: "${value}" has an unclosed bracket; inside { } or [ ] a comma ends a value.\n  Put the whole expression in quotes.`,
      );
    },
  });

  let data: unknown;
  try {
    data = document.toJS({ maxAliasCount: 1000 });
  } catch (error) {
    throw new InputError(
      `${file}: ${(error as Error).message}.\n  Write the repeated parts out, or name them under \`define\`.`,
    );
  }
  if (data === null)
    throw new InputError(`${file}: The file is empty.\n  holonom init writes a study to start from.`);
  const assigned = assignments.map((assignment) => {
    const result = assign(data, assignment);
    data = result.data;
    return result.path;
  });

  const locate = (path: KeyPath): string => {
    const index = assigned.findLastIndex((keys) => keys.every((key, i) => key === String(path[i])));
    if (index >= 0) return `--set ${assignments[index]}`;
    // As deep as the file goes: a missing key is reported at its parent.
    let node: unknown = document.contents;
    let offset = document.contents?.range[0] ?? 0;
    for (const key of path) {
      if (isAlias(node)) node = node.resolve(document);
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
        : undefined;
      node = pair ? pair.value : isSeq(node) ? node.items[Number(key)] : undefined;
      const marker = pair ? pair.key : node;
      if (isNode(marker)) offset = marker.range?.[0] ?? offset;
    }
    return lineAt(offset);
  };
  return { data, place: new Place(locate), file };
}

function assign(root: unknown, assignment: string): { data: unknown; path: string[] } {
  const refuse = (problem: string): InputError =>
    new InputError(
      `--set ${assignment}: ${problem}\n  Write it as key.path=value, such as solver.rtol=1e-6.`,
    );
  const [, key, text] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
  if (key === undefined) throw refuse("There is no key and value here.");
  const path = key.trim().split(".");
  let value: unknown;
  try {
    value = parse(text, { logLevel: "error" });
  } catch {
    throw refuse("The value is not valid YAML.");
  }

  const put = (node: unknown, [first, ...rest]: string[]): unknown => {
    if (first === undefined) return value;
    if (Array.isArray(node) && Object.hasOwn(node, first) && first !== "length") {
      return node.with(Number(first), put(node[Number(first)], rest));
    }
    const mapping = (node ?? {}) as Record<string, unknown>;
    if (typeof mapping !== "object" || Array.isArray(mapping) || first.startsWith("_"))
      throw refuse(`"${first}" cannot be set there.`);
    const { [first]: old, ...others } = mapping;
    // null removes a key, so that a fixed step can replace a tolerance.
    if (rest.length === 0 && value === null) return others;
    return { ...mapping, [first]: put(Object.hasOwn(mapping, first) ? old : undefined, rest) };
  };
  return { data: put(root, path), path };
}
