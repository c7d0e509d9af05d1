// Inside { } or [ ], YAML ends a value at any comma: also that of atan2(y, x), and that of 0,5.
import { isMap, isScalar, type Scalar, type YAMLMap, type YAMLSeq } from "yaml";

export interface Mistake {
  readonly offset: number;
  readonly problem: string;
  readonly remedy: string;
}

const isPlain = (node: unknown): node is Scalar.Parsed => isScalar(node) && node.type === "PLAIN";
const unbalanced = (text: string): boolean => text.split("(").length > text.split(")").length;

/** The first value of a bracketed collection that a comma has, or may have, cut in two. */
export function findSplitValue(collection: YAMLMap | YAMLSeq, text: string): Mistake | undefined {
  const nodes = isMap(collection)
    ? collection.items.flatMap(({ key, value }) => [key, value])
    : collection.items;
  const scalars = nodes.filter(isPlain);
  const open = scalars.find(({ source }) => unbalanced(source));
  if (open) {
    return {
      offset: open.range[0],
      problem: `"${open.source}" has an unclosed bracket; inside { } or [ ] a comma ends a value.`,
      remedy: "Put the whole expression in quotes.",
    };
  }

  const touchesNext = (i: number): boolean =>
    i in scalars && scalars[i + 1]?.range[0] === scalars[i].range[1] + 1;
  const spaced = scalars.some(({ range }, i) => i + 1 < scalars.length && text.startsWith(", ", range[1]));
  const index = scalars.findIndex(({ source }, i) => {
    if (!touchesNext(i) || !/(?<![\p{L}\d_.])\d+$/u.test(source)) return false;
    const next = scalars[i + 1].source;
    if (!/^\d+(?![\d.])/.test(next)) return false;
    // No key begins with a digit, and nobody writes 5 as 05.
    if (isMap(collection) || /^0\d/.test(next)) return true;
    // [1,2,3] is a list as programs write it, but [0,5, 1,5] uses its commas in two ways.
    return spaced && !touchesNext(i - 1) && !touchesNext(i + 1);
  });
  if (index < 0) return undefined;
  const [whole, decimals] = [scalars[index].source, scalars[index + 1].source];
  return {
    offset: scalars[index].range[0],
    problem: `"${whole},${decimals}" may have a decimal comma, but inside { } or [ ] a comma ends a value.`,
    remedy: `Write ${whole}.${decimals} for a decimal, no separator for thousands, or a space after the comma for two values.`,
  };
}
