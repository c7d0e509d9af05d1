// XML as a tree of elements that know their lines. No entity is expanded, and nothing is fetched.
import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml";
import { checkLimit, LIMITS } from "../../input/limits.js";
import { withPlainSpaces } from "../../input/pasted.js";
import { type InputError, Place } from "../../input/place.js";
import { decodeText } from "../../input/text.js";

export interface Element {
  readonly tag: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: readonly Element[];
  /** As in "robot.urdf:12". */
  readonly where: string;
}

export const errorAt = ({ where }: Pick<Element, "where">, problem: string, remedy: string): InputError =>
  new Place(() => where).error(problem, remedy);

/** One that is never closed runs to the end, so that the search stays linear. */
const ASIDES = /<!\[CDATA\[.*?(?:\]\]>|$)|<!--.*?(?:(-->)|$)|<\?xml\s.*?(?:(\?>)|$)/gs;

/**
 * ROS accepts "--" inside a comment and a comment before the declaration, which XML does not, so files have both.
 * Comments and declarations become spaces, and every line keeps its number.
 */
const withoutAsides = (text: string): string =>
  text.replace(ASIDES, (aside, commentEnd, declarationEnd) =>
    commentEnd || declarationEnd ? aside.replace(/[^\n]/g, " ") : aside,
  );

const tooDeep = (where: string): InputError =>
  errorAt(
    { where },
    `Elements are nested more than ${LIMITS.documentDepth} deep.`,
    "Check that it is a URDF file, which needs four levels.",
  );

function parse(file: string, text: string): XmlElement {
  try {
    return parseXml(text, { includeOffsets: true }).root as XmlElement;
  } catch (error) {
    // The parser recurses, so all that it throws but its own errors is a full stack.
    if (!(error instanceof XmlError)) throw tooDeep(file);
    const [problem] = error.message.split(" (line ");
    throw errorAt(
      { where: `${file}:${error.line}` },
      `This is not well-formed XML: ${problem.slice(0, 200)}.`,
      /entity|reference/.test(problem)
        ? "Entities are not expanded. Write the value in its place, and &amp; for an ampersand."
        : `Correct it near column ${error.column}: ${error.excerpt.trim()}`,
    );
  }
}

export function readXml(file: string, bytes: Uint8Array): Element {
  const whole = new Place(() => file);
  checkLimit(bytes.length, LIMITS.documentBytes, "bytes", whole, "Check that it is the right file.");
  const text = withoutAsides(withPlainSpaces(decodeText(bytes)));
  if (text.includes("\0")) throw whole.error("This is not a text file.", "Name a URDF file, which is XML.");
  if (text.trim() === "") throw whole.error("The file is empty.", "A URDF file has a <robot> with links.");

  // Elements are visited in the order of the text, so the lines are counted once.
  let [line, counted] = [1, 0];
  function convert(node: XmlElement, depth: number): Element {
    for (; counted < node.start; counted++) if (text[counted] === "\n") line++;
    const where = `${file}:${line}`;
    if (depth > LIMITS.documentDepth) throw tooDeep(where);
    return {
      tag: node.name,
      attributes: new Map(Object.entries(node.attributes)),
      children: node.children.flatMap((child) =>
        child instanceof XmlElement ? convert(child, depth + 1) : [],
      ),
      where,
    };
  }
  return convert(parse(file, text), 1);
}
