import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Place } from "../dist/input/place.js";
import { packagePath } from "../dist/platform/node/package.js";
import { nodePlatform } from "../dist/platform/node/platform.js";
import { planStudy } from "../dist/study/plan.js";
import { exampleRobots } from "../scripts/example-robots.js";
import { prepare } from "./holonom.js";
import { atEqualError } from "./measure.js";

const [ERROR, CHECKED_MEMBERS] = [1e-6, 17];

/** A free fall for half a second, from a pose in which the first joint's angle varies. */
function robot(name) {
  const { file, start } = JSON.parse(readFileSync(packagePath("test/reference/robots.json"), "utf8")).robots[
    name
  ];
  const angles = Object.entries(start).map(([joint, angle], k) => [
    joint,
    { start: { angle: k === 1 ? `${angle} + a` : angle } },
  ]);
  return {
    model: {
      kind: "multibody",
      urdf: { file: join(exampleRobots(), file), ignore: ["limits", "damping", "friction"] },
      parameters: { a: 0 },
      joints: Object.fromEntries(angles),
    },
    varied: "a",
    end: 0.5,
    outputs: Object.keys(start).map((joint) => `${joint}.angle`),
  };
}

/** A bundled model with one parameter varied by a hundredth. Its outputs are the positions of its bodies. */
async function bundled(name, varied, end) {
  const { study, model } = await planStudy(
    { data: { model: name, time: { end } }, place: new Place() },
    nodePlatform,
  );
  const { representation, ...written } = study.model;
  return { model: written, varied, end, outputs: model.stateNames.filter((state) => /\.[xyz]$/.test(state)) };
}

const CASES = {
  ur5: () => robot("ur5"),
  solo12: () => robot("solo12"),
  chain: () => bundled("chain", "g", 1),
  "double-four-bar": () => bundled("double-four-bar", "g", 0.5),
  "four-bar": () => bundled("four-bar", "g", 1),
  "heavy-top": () => bundled("heavy-top", "g", 0.5),
  "rolling-disk": () => bundled("rolling-disk", "g", 2),
  "satellite-arm": () => bundled("satellite-arm", "thrust", 2),
  "spatial-slider-crank": () => bundled("spatial-slider-crank", "g", 1),
  "whipple-bicycle": () => bundled("whipple-bicycle", "g", 2),
};

export const REPRESENTATION_WORDS = Object.keys(CASES);

async function compare({ model, varied, end, outputs }) {
  const centre = model.parameters[varied];
  const study = (representation, members, rtol) => ({
    model: { ...model, representation },
    vary: { [varied]: { linspace: [centre, centre + 0.01 * (centre || 1), members] } },
    time: { end },
    solver: { rtol },
    outputs: Object.fromEntries(outputs.map((expression, k) => [`o${k}`, expression])),
  });
  const solver = (representation) => (members, rtol) =>
    prepare(study(representation, members, rtol), { backend: "cpu", threads: 1 });
  const plan = await planStudy({ data: study("auto", 2, 1e-5), place: new Place() }, nodePlatform);
  const form = plan.model.representation;
  if (form === "absolute") return { "auto takes": form };
  const reference = await solver("absolute")(CHECKED_MEMBERS, 1e-12);
  const exact = await reference.solve();
  await reference.close();
  return {
    "auto takes": form,
    ...(await atEqualError({ auto: solver("auto"), absolute: solver("absolute") }, exact, ERROR, 2048)),
  };
}

export async function representations(words) {
  const chosen = REPRESENTATION_WORDS.filter((name) => words.includes(name));
  const rows = {};
  for (const name of chosen.length > 0 ? chosen : REPRESENTATION_WORDS)
    rows[name] = await compare(await CASES[name]());
  console.log(
    `The default form against the absolute one, in WebAssembly on one thread, at an RMS error of ${ERROR}`,
  );
  console.table(rows);
}
