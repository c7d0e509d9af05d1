// Links as bodies. A body has its link's axes, and its origin at the centre of mass.
import type { Expression } from "../scope.js";
import { inertiaOf } from "./inertia.js";
import { centreOf, type Placement } from "./placement.js";
import { located, shifted } from "./pose.js";
import { type Keys, overridesOf, type Translation } from "./translation.js";
import type { TreeLink } from "./tree.js";

function massKeys(link: TreeLink, name: string, { model, notes, sections }: Translation): Keys {
  const { inertial } = link;
  if (!inertial) return { mass: 0 };
  const { value: mass } = inertial.mass;
  const parameter = model.urdf.parameters?.includes("mass") ? `${name}_mass` : undefined;
  if (parameter) sections.parameters.offer(parameter, mass, inertial.mass);
  if (overridesOf(model.bodies, name).inertia) return { mass: parameter ?? mass };

  const tensor = inertiaOf(link.name, inertial, notes);
  const scaled = (entry: number): Expression =>
    parameter && mass > 0 && entry !== 0 ? `${entry}*(${parameter}/${mass})` : entry;
  const isDiagonal = tensor.every((row, i) => row.every((entry, j) => i === j || entry === 0));
  return {
    mass: parameter ?? mass,
    inertia: tensor.map((row, i) => (isDiagonal ? scaled(row[i]) : row.map(scaled))),
  };
}

export function addBody(link: TreeLink, placement: Placement, translation: Translation): void {
  const { model, linkNames, sections } = translation;
  const name = linkNames.of(link.name);
  const given = overridesOf(model.bodies, name);
  const body = {
    ...massKeys(link, name, translation),
    position: placement.point(located(link.pose, centreOf(link))),
    orientation: placement.orientation(link.pose.orientation),
    ...given,
    markers: { origin: shifted([0, 0, 0], centreOf(link), -1), ...given.markers },
  };
  const lines = { mass: link.inertial?.mass.where, inertia: link.inertial?.inertia.where };
  sections.bodies.set(name, body, sections.bodies.placeOf(name, link.where, lines));
}
