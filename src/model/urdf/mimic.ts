// Joints that mimic others. Each gets a constraint, and a start and stops that agree with its leader's.
import { isMapping } from "../../input/validate.js";
import { inWords } from "../../input/wording.js";
import type { Expression } from "../scope.js";
import { UNLIMITED } from "./joints.js";
import { weightedSum } from "./linear-text.js";
import type { Joint, Mimic, Written } from "./robot.js";
import { type Keys, overridesOf, type Translation } from "./translation.js";
import { errorAt } from "./xml.js";

/** A joint of the model, whose coordinate is multiplier · its leader's + offset. */
interface Geared extends Omit<Mimic, "leader"> {
  readonly name: string;
  readonly where: string;
  readonly keys: Keys;
}

const noLeader = (names: string): string =>
  `A joint moves freely if the file lacks the joint that it mimics: ${names}. Correct the name, or add \`mimic\` to \`urdf.ignore\`.`;
const contradictory = (names: string): string =>
  `The limits of ${names} leave no room to follow the joint that is mimicked, so they are left out.`;

const coordinateOf = (keys: Keys | undefined): "angle" | "offset" | undefined =>
  keys?.type === "revolute" ? "angle" : keys?.type === "prismatic" ? "offset" : undefined;

/** A key of the user's may hold anything, until the whole model is checked. */
const asExpression = (value: unknown): Expression | undefined =>
  typeof value === "number" || typeof value === "string" ? value : undefined;

/** Follows a chain of mimics to its head. */
function headOf(follower: Joint, mimics: ReadonlyMap<string, Written<Mimic>>): Mimic {
  const chain = [follower.name];
  let [multiplier, offset] = [1, 0];
  for (let next = mimics.get(follower.name); next; next = mimics.get(next.value.leader)) {
    const { leader } = next.value;
    if (chain.includes(leader)) {
      const cycle = chain.slice(chain.indexOf(leader)).map((name) => `"${name}"`);
      throw errorAt(
        next,
        cycle.length > 1
          ? `The joints ${inWords(cycle)} mimic each other.`
          : `The joint ${cycle[0]} mimics itself.`,
        "Remove a <mimic>, so that one joint leads.",
      );
    }
    chain.push(leader);
    offset += multiplier * next.value.offset;
    multiplier *= next.value.multiplier;
  }
  return { leader: chain[chain.length - 1], multiplier, offset };
}

/** Stops on two geared joints would share a load in no unique way, so the leader takes them all. */
function gatherLimits(
  leader: Geared | undefined,
  followers: readonly Geared[],
  { model, notes }: Translation,
): void {
  const isFromFile = ({ name }: Geared): boolean => !("limits" in overridesOf(model.joints, name));
  for (const follower of followers.filter(isFromFile)) {
    const { keys, multiplier, offset } = follower;
    const own = keys.limits as number[] | undefined;
    delete keys.limits;
    if (!own || !leader || !isFromFile(leader) || multiplier === 0) continue;
    const ends = own.map((limit) => (limit - offset) / multiplier + 0);
    const [low, high] = (leader.keys.limits as number[] | undefined) ?? [-UNLIMITED, UNLIMITED];
    const shared = [Math.max(low, Math.min(...ends)), Math.min(high, Math.max(...ends))];
    if (shared[0] < shared[1]) leader.keys.limits = shared;
    else notes.add(contradictory, follower, follower.name);
  }
}

/** What the user says of the start of any joint of the group, as the leader's value. */
function givenStart(group: readonly Geared[], of: "value" | "rate"): Expression | undefined {
  for (const { keys, multiplier, offset } of group) {
    const start = isMapping(keys.start) ? keys.start : {};
    const given = asExpression(of === "rate" ? start.rate : (keys.drive ?? start.angle ?? start.offset));
    if (given !== undefined && multiplier !== 0)
      return weightedSum([1 / multiplier, of === "rate" ? 0 : -offset / multiplier], [given, 1]);
  }
  return undefined;
}

/** A start beyond a stop moves onto it. */
function withinLimits(value: Expression, { limits, drive }: Keys): Expression {
  const [low, high] = Array.isArray(limits) && drive === undefined ? limits.map(asExpression) : [];
  if (low === undefined || high === undefined) return value;
  if (typeof value === "number" && typeof low === "number" && typeof high === "number")
    return Math.max(low, Math.min(value, high));
  return `min(max(${value}, ${low}), ${high})`;
}

function shareStart(leader: Geared | undefined, followers: readonly Geared[]): void {
  const group = leader ? [leader, ...followers] : followers;
  const [given, rate] = (["value", "rate"] as const).map((of) => leader && givenStart(group, of));
  const value = leader ? withinLimits(given ?? 0, leader.keys) : 0;
  for (const { keys, multiplier, offset } of group) {
    if (keys.drive !== undefined || (keys.start !== undefined && !isMapping(keys.start))) continue;
    // The leader's own stop moves it, with a warning.
    const own = keys === leader?.keys ? (given ?? 0) : weightedSum([multiplier, offset], [value, 1]);
    // A start is held in assembly, so a joint that is already right gets none, and may move to close a loop.
    const start = {
      ...((given !== undefined || own !== 0) && { [coordinateOf(keys) as string]: own }),
      ...(rate !== undefined && { rate: weightedSum([multiplier], [rate]) }),
      ...keys.start,
    };
    if (Object.keys(start).length > 0) keys.start = start;
  }
}

export function addMimics(joints: readonly Joint[], translation: Translation): void {
  const { jointNames, notes, sections } = translation;
  const geared = (
    joint: string,
    { where }: Pick<Joint, "where">,
    multiplier = 1,
    offset = 0,
  ): Geared | undefined => {
    const name = jointNames.of(joint);
    const keys = sections.joints.entries.get(name);
    return keys && coordinateOf(keys) && { name, where, keys, multiplier, offset };
  };
  const byName = new Map(joints.map((joint) => [joint.name, joint]));
  const mimics = new Map<string, Written<Mimic>>();
  for (const { name, mimic } of joints) {
    if (!mimic || !geared(name, mimic)) continue;
    if (byName.has(mimic.value.leader)) mimics.set(name, mimic);
    else notes.add(noLeader, mimic, `"${name}" mimics "${mimic.value.leader}"`);
  }

  const groups = new Map<Joint, Geared[]>();
  for (const [name, mimic] of mimics) {
    const { leader, multiplier, offset } = headOf(byName.get(name) as Joint, mimics);
    const head = byName.get(leader) as Joint;
    groups.set(head, [...(groups.get(head) ?? []), geared(name, mimic, multiplier, offset) as Geared]);
  }
  for (const [head, followers] of groups) {
    const leader = geared(head.name, head);
    const { type } = sections.joints.entries.get(jointNames.of(head.name)) ?? head;
    if (!leader && type !== "fixed")
      throw errorAt(
        followers[0],
        `The joint "${head.name}" is ${type}, so it has no one coordinate for ${followers[0].name} to mimic.`,
        "Mimic a revolute, continuous or prismatic joint, or add `mimic` to `urdf.ignore`.",
      );
    const coordinate = ({ name, keys }: Geared): string => `${name}.${coordinateOf(keys)}`;
    for (const follower of followers) {
      // A fixed leader stays at zero.
      const terms = [coordinate(follower), leader ? coordinate(leader) : 0, 1];
      const residual = weightedSum([1, -follower.multiplier, -follower.offset], terms);
      sections.constraints.offer(`${follower.name}_mimic`, String(residual), follower);
    }
    gatherLimits(leader, followers, translation);
    shareStart(leader, followers);
  }
}
