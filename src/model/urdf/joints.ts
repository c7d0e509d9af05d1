// A file's joints as the model's, with their points and axes in each body's own axes.
import type { Numbers } from "../../linalg/dense.js";
import { numbered } from "./names.js";
import { centreOf, type Placement } from "./placement.js";
import { shifted, turned, unit } from "./pose.js";
import type { Joint } from "./robot.js";
import { type Keys, overridesOf, type Translation } from "./translation.js";
import type { TreeLink } from "./tree.js";
import { errorAt } from "./xml.js";

/** Exporters write 1e16, or the largest double, for no limit. One this far off is never reached, and fits f32. */
export const UNLIMITED = 1e15;

const noRange = (names: string): string =>
  `The lower and upper limit are equal in ${names}. Exporters write that for no limits, so there are no stops. To lock a joint, give it \`type: fixed\` under \`joints\`; \`ignore: [limits]\` leaves out all stops.`;
const notApplied = (names: string): string =>
  `A planar joint takes no damping, friction or mimic, so they are left out of ${names}. Add a \`load\` in their place.`;

function limitsOf({ name, limits }: Joint, { notes }: Translation): Numbers | undefined {
  if (!limits) return undefined;
  const [low, high] = limits.value.map((limit) => Math.max(-UNLIMITED, Math.min(limit, UNLIMITED)));
  if (low > high)
    throw errorAt(
      limits,
      `The lower limit of the joint "${name}" (${low}) is above its upper limit (${high}).`,
      "Exchange them, give the joint `limits` under the model's `joints`, or add `limits` to `urdf.ignore`.",
    );
  if (low === high) notes.add(noRange, limits, `"${name}"`);
  return low === high || high - low === 2 * UNLIMITED ? undefined : [low, high];
}

/** The keys of a joint with one coordinate. */
function freedomKeys(joint: Joint, name: string, given: Keys, translation: Translation): Keys {
  const { model, sections } = translation;
  const keys: Keys = { limits: "limits" in given ? undefined : limitsOf(joint, translation) };
  for (const key of ["damping", "friction"] as const) {
    const { value, where } = joint[key] ?? { value: 0, where: joint.where };
    const isParameter = model.urdf.parameters?.includes(key);
    if (isParameter) sections.parameters.offer(`${name}_${key}`, value, { where });
    keys[key] = isParameter ? `${name}_${key}` : value || undefined;
  }
  return keys;
}

/** `null` takes a key of the file's away. */
const withoutEmpty = (keys: Keys): Keys =>
  Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== undefined && value !== null));

export function addJoint(joint: Joint, placement: Placement, translation: Translation): void {
  const { model, tree, linkNames, jointNames, notes, sections } = translation;
  const name = jointNames.of(joint.name);
  const given = overridesOf(model.joints, name);
  // A floating joint is the lack of one.
  if (joint.type === "floating" && given.type === undefined) return;
  if (joint.type === "planar" && (joint.damping?.value || joint.friction?.value || joint.mimic))
    notes.add(notApplied, joint, `"${joint.name}"`);

  const [parent, child] = [joint.parent, joint.child].map(({ value }) => tree.get(value) as TreeLink);
  const { origin, axis } = joint;
  const own = joint.type === "continuous" ? "revolute" : joint.type;
  const type = given.type ?? own;
  const points = [shifted(origin.position, centreOf(parent), -1), shifted([0, 0, 0], centreOf(child), -1)];
  // A link that the user places is welded where it is put.
  const { position, orientation } = overridesOf(model.bodies, linkNames.of(child.name));
  const isMoved = own === "fixed" && (position || orientation) && !given.points;
  const hasAxis = axis && !given.axis && type !== "spherical" && type !== "fixed";
  const keys = {
    type,
    bodies: [parent, child].map((link) => linkNames.of(link.name)),
    ...(isMoved || given.at ? { at: placement.point(child.pose.position) } : { points }),
    axes: hasAxis ? [unit(turned(origin.orientation, axis)), axis] : undefined,
    ...(type === own &&
      (own === "revolute" || own === "prismatic") &&
      freedomKeys(joint, name, given, translation)),
    ...given,
  };
  const lines = {
    limits: joint.limits?.where,
    damping: joint.damping?.where,
    friction: joint.friction?.where,
  };
  sections.joints.set(name, withoutEmpty(keys), sections.joints.placeOf(name, joint.where, lines));
}

/** Fixes the root link to the ground where it is drawn. The joint's reaction is the load on the mount. */
export function addMount(root: TreeLink, placement: Placement, translation: Translation): void {
  const { model, linkNames, jointNames, sections } = translation;
  const body = linkNames.of(root.name);
  const name = numbered(`${body}_mount`, (other) => jointNames.all.includes(other));
  const given = overridesOf(model.joints, name);
  const at = given.points ? undefined : placement.point([0, 0, 0]);
  const keys = { type: "fixed", bodies: ["ground", body], at, ...given };
  sections.joints.set(name, withoutEmpty(keys), sections.joints.placeOf(name, root.where, {}));
}
