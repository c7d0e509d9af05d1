// Reads the URDF file that a model names, and puts the robot into the model.
import type { Document } from "../input/document.js";
import type { Place } from "../input/place.js";
import { isMapping, validate } from "../input/validate.js";
import type { ModelSpec } from "../model/model.js";
import { checkSections } from "../model/size.js";
import { isUrdf } from "../model/urdf/detect.js";
import type { Expansion } from "../model/urdf/expand.js";
import { urdfModelSchema } from "../model/urdf/model.js";
import type { File, Platform } from "./platform.js";

async function findRobot(
  path: string,
  from: string | undefined,
  place: Place,
  platform: Platform,
): Promise<File> {
  if (!platform.bundledModels().includes(path)) return platform.readFile(path, from, place);
  const file = await platform.readBundledModel(path);
  if (isUrdf(file.name, file.bytes)) return file;
  throw place.error(`The bundled model "${path}" is no URDF.`, "Name it in the study's `model`.");
}

/** Undefined for a model that names no file. `opened` is the file, if the study named it in place of a model. */
export async function expandRobot(
  { data, place, file: from }: Document,
  opened: File | undefined,
  platform: Platform,
): Promise<Expansion | undefined> {
  if (!isMapping(data) || data.kind !== "multibody" || data.urdf === undefined) return undefined;
  checkSections(data, place);
  const model = validate(urdfModelSchema, data, place);
  const { expanded, ...options } = model.urdf;
  if (expanded) {
    const [key] = Object.keys(options);
    if (key === undefined) return undefined;
    throw place
      .at("urdf", key)
      .error(
        "This robot has been read from its file already, and is under `bodies` and `joints`.",
        "Change it there, or in the study that names the file.",
      );
  }
  const at = place.at("urdf", "file");
  if (options.file === undefined)
    throw at.error("This key is missing.", "Add it, with the path of a URDF file.");
  const { name, bytes } = opened ?? (await findRobot(options.file, from, at, platform));
  // Only studies of robots load the XML parser.
  const { expandUrdf } = await import("../model/urdf/expand.js");
  return expandUrdf(model, place, name, bytes);
}

/** Refuses a name such as forearm_mass that `urdf.parameters` would have made a parameter. */
export function checkRobotParameters(names: readonly string[], model: ModelSpec, place: Place): void {
  if (model.kind !== "multibody" || !model.urdf) return;
  for (const name of names.filter((name) => !Object.hasOwn(model.parameters ?? {}, name))) {
    const [, part, key] = /^(.+)_(mass|damping|friction)$/.exec(name) ?? [];
    if (!Object.hasOwn((key === "mass" ? model.bodies : model.joints) ?? {}, part ?? "")) continue;
    throw place
      .at(name)
      .error(
        `"${name}" is not a parameter of the model.`,
        `Add \`${key}\` to \`urdf.parameters\`, which gives one to each ${key === "mass" ? "link with an <inertial>" : "revolute or prismatic joint"}.`,
      );
  }
}
