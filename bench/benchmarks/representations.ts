// Joint coordinates against the absolute form, on models for which `auto` takes the former.
// Both run in WebAssembly, since the C compiler takes minutes over a robot in the absolute form.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Model } from "holonom";
import { parse } from "yaml";
import { contest } from "../harness/contest.js";
import { ROOT } from "../harness/files.js";
import { referenceBy } from "../harness/reference.js";
import type { Task } from "../harness/task.js";
import { ROBOTS, robot } from "../problems/robots.js";
import { holonom, type Sweep, sweepCandidate, WASM } from "../solvers/holonom.js";

type Multibody = Extract<Model, { kind: "multibody" }>;

/** One parameter is varied by a hundredth. The outputs are the positions of the bodies. */
function bundled(name: string, varied: string, end: number): [string, Sweep] {
  const model: Multibody = parse(readFileSync(join(ROOT, `studies/models/${name}.yaml`), "utf8"));
  const value = Number(model.parameters?.[varied]);
  const outputs = Object.keys(model.bodies ?? {}).flatMap((body) =>
    [..."xyz"].map((axis) => `${body}.${axis}`),
  );
  return [name, { model, varied, range: [value, 1.01 * value], end, outputs }];
}

export const representations = (): Task[] =>
  [
    ...ROBOTS.map((name) => [name, robot(name).sweep] as const),
    bundled("double-four-bar", "g", 0.5),
    bundled("four-bar", "g", 1),
    bundled("whipple-bicycle", "g", 2),
    bundled("satellite-arm", "thrust", 2),
  ].map(([name, sweep]) => {
    const [joint, absolute] = (["joint", "absolute"] as const).map((representation) => {
      const model = { ...(sweep.model as Multibody), representation };
      return holonom([sweepCandidate({ ...sweep, model }, WASM)], representation);
    });
    const terms = async () => ({ error: 1e-6, exact: await referenceBy(absolute.candidates[0], 1e-12) });
    return contest({ case: name, terms, subject: joint, rivals: [absolute] });
  });
