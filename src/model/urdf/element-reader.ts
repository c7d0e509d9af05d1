// Reads the children, names and numbers of one element of a URDF file.
import { distance } from "fastest-levenshtein";
import { numberRemedy } from "../../input/numbers.js";
import { asTyped } from "../../input/pasted.js";
import type { InputError } from "../../input/place.js";
import { NUMERAL } from "../../input/units.js";
import type { Notes } from "./notes.js";
import { type Element, errorAt } from "./xml.js";

const NUMBER = new RegExp(`^[+-]?${NUMERAL}$`);
const INFINITY = /^[+-]?inf(inity)?$/i;
/** Old releases of xacro needed no prefix. */
const XACRO_TAG = /^(xacro:.*|include|macro|insert_block|if|unless)$/;
const XACRO_VALUE = /\$[{(]/;
const EXPAND = "Expand it first, with: xacro robot.urdf.xacro > robot.urdf";

const repeated = (names: string): string =>
  `Where an element is given twice, only the first counts, as in ROS: ${names}. Remove the other.`;
const misspelt = (names: string): string =>
  `What URDF does not know is passed over, but this looks misspelt: ${names}.`;

const clipped = (text: string): string => (text.length > 80 ? `${text.slice(0, 80)}…` : text);

export class ElementReader {
  constructor(
    readonly element: Element,
    /** What it belongs to, as in `the link "arm"`. */
    readonly subject: string,
    private readonly notes: Notes,
  ) {}

  get where(): string {
    return this.element.where;
  }

  error(problem: string, remedy: string): InputError {
    return errorAt(this, problem, remedy);
  }

  /**
   * Refuses xacro among the children. Files hold many extensions, so any other unknown name is suspect only if it
   * is close to a known one that is absent.
   */
  expect(known: readonly string[]): this {
    const { attributes, children } = this.element;
    const macro = children.find(({ tag }) => XACRO_TAG.test(tag));
    if (macro) throw errorAt(macro, `This is unexpanded xacro: <${macro.tag}> in ${this.subject}.`, EXPAND);
    const given = new Set([...attributes.keys(), ...children.map(({ tag }) => tag)]);
    for (const name of given) {
      const isNear = (other: string): boolean =>
        !given.has(other) && distance(name.toLowerCase(), other) <= 2;
      const near = known.includes(name) ? [] : known.filter(isNear);
      const meant = near.find((other) => other[0] === name[0]) ?? near[0];
      if (meant) this.notes.add(misspelt, this, `"${name}" for "${meant}" in ${this.subject}`);
    }
    return this;
  }

  child(tag: string): ElementReader | undefined {
    const [first, second] = this.element.children.filter((child) => child.tag === tag);
    if (second) this.notes.add(repeated, second, `<${tag}> in ${this.subject}`);
    return first && new ElementReader(first, this.subject, this.notes);
  }

  /** `example` is the element as it should be written. */
  requiredChild(tag: string, example: string): ElementReader {
    const child = this.child(tag);
    if (child) return child;
    throw this.error(`The <${this.element.tag}> of ${this.subject} has no <${tag}>.`, `Add ${example}.`);
  }

  has(attribute: string): boolean {
    return this.element.attributes.has(attribute);
  }

  text(attribute: string): string {
    const text = this.element.attributes.get(attribute)?.trim();
    if (!text)
      throw this.error(
        `The <${this.element.tag}> of ${this.subject} has no ${attribute}.`,
        `Give it ${attribute}="…".`,
      );
    if (XACRO_VALUE.test(text))
      throw this.error(`This is unexpanded xacro: ${this.quoted(attribute)}.`, EXPAND);
    return text;
  }

  /** Without a `fallback`, the attribute is required. */
  numbers(attribute: string, count: number, fallback?: readonly number[]): readonly number[] {
    if (fallback && !this.has(attribute)) return fallback;
    const words = asTyped(this.text(attribute)).split(/\s+/);
    const bad = words.find((word) => word.length > 400 || !NUMBER.test(word) || !Number.isFinite(+word));
    if (bad === undefined && words.length === count) return words.map(Number);
    const remedy = bad !== undefined && !Number.isFinite(Number(bad)) && numberRemedy(bad);
    throw this.error(
      `Expected ${count === 1 ? "a number" : `${count} numbers`}, but found ${this.quoted(attribute)}.`,
      remedy ||
        (count === 1
          ? "Write one finite number, with no unit."
          : `Write ${count} finite numbers with only spaces between them.`),
    );
  }

  number(attribute: string, fallback?: number): number {
    return this.numbers(attribute, 1, fallback === undefined ? undefined : [fallback])[0];
  }

  /** A joint's limit, which may be infinite. */
  bound(attribute: string): number {
    const text = this.element.attributes.get(attribute)?.trim() ?? "";
    if (!INFINITY.test(text)) return this.number(attribute, 0);
    return text.startsWith("-") ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  }

  private quoted(attribute: string): string {
    const { tag, attributes } = this.element;
    return `<${tag} ${attribute}="${clipped(attributes.get(attribute) ?? "")}"> in ${this.subject}`;
  }
}
