// Where links are drawn. A link that the user places or turns carries all that hangs on it, and since its pose may
// be an expression of parameters, theirs are written as expressions too.
import type { Place } from "../../input/place.js";
import { identity, type Numbers, transposed } from "../../linalg/dense.js";
import type { Expression } from "../scope.js";
import { weightedSum } from "./linear-text.js";
import type { UrdfModel } from "./model.js";
import { composed, inverse, located, shifted, turned } from "./pose.js";
import { overridesOf, type Translation } from "./translation.js";
import type { TreeLink } from "./tree.js";

type Terms = readonly Expression[];
type Orientation = NonNullable<NonNullable<UrdfModel["bodies"]>[string]["orientation"]>;

/** The orientation that the user gave a link, as names of definitions, and the one that the file gave it. */
interface Turn {
  readonly quaternion: Terms;
  readonly matrix: readonly Terms[];
  readonly from: Numbers;
}

/** A rigid motion, which takes the point `from` to `to`. */
export class Placement {
  constructor(
    private readonly from: Numbers = [0, 0, 0],
    private readonly to: Terms = [0, 0, 0],
    readonly turn?: Turn,
  ) {}

  point(point: Numbers): Terms {
    const { turn, to } = this;
    const arm = shifted(point, this.from, -1);
    if (!turn) return to.map((term, i) => weightedSum([1, 1], [term, arm[i]]));
    const inLink = turned(inverse(turn.from), arm);
    return to.map((term, i) => weightedSum([1, ...inLink], [term, ...turn.matrix[i]]));
  }

  orientation(orientation: Numbers): Terms {
    const { turn } = this;
    if (!turn) return orientation;
    // The product Q ∘ r is linear in Q.
    const relative = composed(inverse(turn.from), orientation);
    const weights = transposed(identity(4).map((basis) => composed(basis, relative)));
    return weights.map((row) => weightedSum(row, turn.quaternion));
  }
}

const normalised = (terms: Terms): string[] =>
  terms.map((term) => `(${term})/sqrt(${terms.map((other) => `(${other})^2`).join(" + ")})`);

/** An orientation that lacks a key is refused when its body is built. */
function quaternionText(given: Orientation): string[] {
  if (Array.isArray(given)) return normalised(given);
  const { rpy, axis = [0, 0, 1], angle = 0 } = given;
  if (!rpy) return [`cos((${angle})/2)`, ...normalised(axis).map((entry) => `sin((${angle})/2)*${entry}`)];
  const [[cr, cp, cy], [sr, sp, sy]] = ["cos", "sin"].map((call) =>
    rpy.map((turn) => `${call}((${turn})/2)`),
  );
  return [
    `${cr}*${cp}*${cy} + ${sr}*${sp}*${sy}`,
    `${sr}*${cp}*${cy} - ${cr}*${sp}*${sy}`,
    `${cr}*${sp}*${cy} + ${sr}*${cp}*${sy}`,
    `${cr}*${cp}*${sy} - ${sr}*${sp}*${cy}`,
  ];
}

function defineTurn(
  name: string,
  given: Orientation,
  place: Place,
  { sections }: Translation,
): Omit<Turn, "from"> {
  const define = (label: string, text: string): string => {
    sections.define.set(`${name}_drawn_${label}`, text, place);
    return `${name}_drawn_${label}`;
  };
  const quaternion = quaternionText(given).map((text, i) => define(`q${"wxyz"[i]}`, text));
  const [w, ...v] = quaternion;
  // R = I + 2 w skew(v) + 2 skew(v)²
  function entry(i: number, j: number): string {
    if (i === j) return `1 - 2*(${v[(i + 1) % 3]}^2 + ${v[(i + 2) % 3]}^2)`;
    return `2*(${v[i]}*${v[j]} ${j === (i + 1) % 3 ? "-" : "+"} ${w}*${v[3 - i - j]})`;
  }
  const matrix = [0, 1, 2].map((i) => [0, 1, 2].map((j) => define(`r${i + 1}${j + 1}`, entry(i, j))));
  return { quaternion, matrix };
}

/** In the link's own frame. */
export const centreOf = (link: TreeLink): Numbers => link.inertial?.origin.position ?? [0, 0, 0];

const heldByJoint = (names: string): string =>
  `The \`position\` or \`orientation\` under \`bodies\` only redraws ${names}, and assembly puts a link back on its joint. To pose the robot, give its joints a \`start\`.`;

/** The motion that takes each link from the file's pose to the one that is drawn. */
export function placeLinks(translation: Translation): Map<string, Placement> {
  const { model, tree, linkNames, notes } = translation;
  const placements = new Map<string, Placement>();
  for (const link of tree.values()) {
    const { joint, pose } = link;
    const name = linkNames.of(link.name);
    const { position, orientation } = overridesOf(model.bodies, name);
    const carried = (joint && placements.get(joint.parent.value)) ?? new Placement();
    placements.set(link.name, carried);
    if (!position && !orientation) continue;

    if (joint && ["revolute", "continuous", "prismatic"].includes(joint.type))
      notes.add(heldByJoint, joint, name);
    const place = translation.place.at("bodies", name, "orientation");
    const turn = orientation
      ? { ...defineTurn(name, orientation, place, translation), from: pose.orientation }
      : carried.turn;
    const centre = located(pose, centreOf(link));
    placements.set(link.name, new Placement(centre, position ?? carried.point(centre), turn));
  }
  return placements;
}
