// Turns a model that names a URDF file into one that has the robot's bodies, joints, constraints and parameters.
import type { Place } from "../../input/place.js";
import { checkAdditions } from "./additions.js";
import { addBody } from "./bodies.js";
import { addJoint, addMount } from "./joints.js";
import { addMimics } from "./mimic.js";
import type { UrdfModel } from "./model.js";
import { Names, type Renaming } from "./names.js";
import { Notes } from "./notes.js";
import { type Placement, placeLinks } from "./placement.js";
import { readRobot } from "./robot.js";
import { Section, type Translation } from "./translation.js";
import { growTree } from "./tree.js";
import { readXml } from "./xml.js";

export interface Expansion {
  /** A multibody model that needs no file. It is yet to be checked. */
  readonly data: unknown;
  /** Points into the URDF file for what came from there. */
  readonly place: Place;
  readonly renamings: readonly Renaming[];
  readonly warnings: readonly string[];
}

const GRAVITY = [0, 0, -9.81];

export function expandUrdf(model: UrdfModel, place: Place, file: string, bytes: Uint8Array): Expansion {
  const { base = "fixed", ignore = [], parameters = [] } = model.urdf;
  const both = parameters.findIndex((key) => key !== "mass" && ignore.includes(key));
  if (both >= 0)
    throw place
      .at("urdf", "parameters", both)
      .error(
        `The file's ${parameters[both]} is ignored, so it gives no parameters.`,
        "Take it out of one list.",
      );

  const notes = new Notes();
  const robot = readRobot(readXml(file, bytes), ignore, notes);
  const translation: Translation = {
    model,
    place,
    notes,
    tree: growTree(robot),
    linkNames: new Names("link", robot.links),
    jointNames: new Names("joint", robot.joints),
    sections: {
      parameters: new Section("parameters", model.parameters, place),
      define: new Section("define", model.define, place),
      bodies: new Section("bodies", model.bodies, place),
      joints: new Section("joints", model.joints, place),
      constraints: new Section("constraints", model.constraints, place),
    },
  };
  const placements = placeLinks(translation);
  for (const link of translation.tree.values()) {
    const placement = placements.get(link.name) as Placement;
    addBody(link, placement, translation);
    if (link.joint) addJoint(link.joint, placement, translation);
    else if (base === "fixed") addMount(link, placement, translation);
  }
  addMimics(robot.joints, translation);
  const warnings = [...notes.warnings, ...checkAdditions(translation)];
  if (!model.urdf.base && !model.joints && robot.joints.every(({ type }) => type === "fixed"))
    warnings.push(
      "No joint of the robot moves, and its base is fixed. To let it fly or fall, set `urdf.base` to `floating`.",
    );

  const sections = Object.entries(translation.sections).filter(([, { entries }]) => entries.size > 0);
  return {
    data: {
      ...model,
      urdf: { expanded: true },
      gravity: model.gravity ?? GRAVITY,
      ...Object.fromEntries(sections.map(([key, section]) => [key, section.merged])),
    },
    place: place.redirecting(Object.fromEntries(sections.map(([key, section]) => [key, section.place]))),
    renamings: [...translation.linkNames.renamings, ...translation.jointNames.renamings],
    warnings,
  };
}
