// Small URDF files, with each link or joint on a line of its own. The first of them is on line 2.
import { join } from "node:path";
import { stringify } from "yaml";
import { nodePlatform, readStudyFile } from "../../../src/platform/node/platform.js";
import { planStudy } from "../../../src/study/plan.js";
import { folderWith } from "../../support/cli.js";

export const robot = (...lines) => ['<robot name="r">', ...lines, "</robot>"].join("\n");

export const inertial = (mass, [ixx, iyy, izz, ixy = 0, ixz = 0, iyz = 0], origin = "") =>
  `<inertial><origin ${origin}/><mass value="${mass}"/><inertia ixx="${ixx}" ixy="${ixy}" ixz="${ixz}" iyy="${iyy}" iyz="${iyz}" izz="${izz}"/></inertial>`;

export const link = (name, inside = inertial(1, [0.1, 0.1, 0.1], 'xyz="0.5 0 0"')) =>
  `<link name="${name}">${inside}</link>`;

export const joint = (name, type, parent, child, inside = '<axis xyz="0 1 0"/>') =>
  `<joint name="${name}" type="${type}"><parent link="${parent}"/><child link="${child}"/>${inside}</joint>`;

/** A link on line 3, and on line 4 the joint that it hangs on. */
export const pendulum = ({ arm, pin, type = "revolute" } = {}) =>
  robot(link("base", ""), link("arm", arm), joint("pin", type, "base", "arm", pin));

/** A model that names a file with this text. */
export const modelOf = (text, { urdf, ...keys } = {}) => ({
  kind: "multibody",
  urdf: { file: join(folderWith({ "r.urdf": text }), "r.urdf"), ...urdf },
  ...keys,
});

/** Plans a study in a file, so that errors have lines. */
export async function planOf(text, { urdf, ...keys } = {}) {
  const model = { kind: "multibody", urdf: { file: "r.urdf", ...urdf }, ...keys };
  const folder = folderWith({ "r.urdf": text, "s.yaml": stringify({ model, time: { end: 1 } }) });
  return planStudy(await readStudyFile(join(folder, "s.yaml"), []), nodePlatform);
}

export const resolved = async (text, keys) => (await planOf(text, keys)).study.model;
