// Finds a study's model: inline, bundled, in a data file or a URDF, or built by a module.
import { type Document, readDocument } from "../input/document.js";
import { Place, suggest } from "../input/place.js";
import type { ModelSpec } from "../model/model.js";
import { resolveTables } from "../model/tables/resolve.js";
import { isUrdf } from "../model/urdf/detect.js";
import type { Renaming } from "../model/urdf/names.js";
import type { File, Platform } from "./platform.js";
import { expandRobot } from "./robot-source.js";

type Parameters = Readonly<Record<string, number>>;

export interface ModelSource extends Document {
  /** The parameters that a module read while it built the model. They cannot vary between members. */
  readonly structural: ReadonlySet<string>;
  /** The links and joints of a URDF file that have another name in the model, and the warnings about that file. */
  readonly renamings?: readonly Renaming[];
  readonly warnings?: readonly string[];
}

const MODULE = /\.m?[jt]s$/;

async function withRobot(source: ModelSource, platform: Platform, opened?: File): Promise<ModelSource> {
  return { ...source, ...(await expandRobot(source, opened, platform)) };
}

export async function openModel(
  file: File,
  parameters: Parameters,
  platform: Platform,
): Promise<ModelSource> {
  const { name, bytes } = file;
  if (MODULE.test(name)) return withRobot(await runModule(file, parameters, platform), platform);
  const structural = new Set<string>();
  if (!isUrdf(name, bytes)) return withRobot({ ...readDocument(name, bytes), structural }, platform);
  const data = { kind: "multibody", urdf: { file: name } };
  return withRobot({ data, place: new Place(() => name), file: name, structural }, platform, file);
}

async function runModule(file: File, parameters: Parameters, platform: Platform): Promise<ModelSource> {
  const structural = new Set<string>();
  const watched = new Proxy(
    { ...parameters },
    {
      get(target, name) {
        if (typeof name === "string") structural.add(name);
        return Reflect.get(target, name);
      },
    },
  );
  const place = new Place(() => file.name);
  let data: unknown;
  try {
    const exported = await platform.importDefault(file.name);
    data = await (typeof exported === "function" ? exported(watched) : exported);
  } catch (error) {
    const message = (error instanceof Error ? error.message : String(error)).split("\nRequire stack")[0];
    const line = error instanceof Error ? lineIn(error.stack ?? "", file.name) : "";
    throw new Place(() => file.name + line).error(
      `The model could not be built: ${message.replace(/\s+/g, " ").trim()}`,
      "Correct the file, or the `parameters` that the study gives it.",
    );
  }
  if (typeof data !== "object" || data === null) {
    throw place.error(
      "This file's default export gives no model.",
      "Write `export default` before a model, or before a function that returns one.",
    );
  }
  return { data, place, file: file.name, structural };
}

/** ":12" if a stack trace passes through line 12 of the file. */
function lineIn(stack: string, path: string): string {
  const name = path.split(/[/\\]/).at(-1);
  return /^:\d+/.exec(stack.split(`/${name}`)[1] ?? "")?.[0] ?? "";
}

export async function findModel(
  model: string | object,
  parameters: Parameters,
  study: Document,
  platform: Platform,
): Promise<ModelSource> {
  const place = study.place.at("model");
  if (typeof model !== "string")
    return withRobot({ data: model, place, file: study.file, structural: new Set() }, platform);
  const bundled = platform.bundledModels();
  if (!bundled.includes(model) && !/[./\\]/.test(model)) {
    throw place.error(
      `There is no bundled model "${model}".`,
      `${suggest(model, bundled)} A file's name ends in .yaml, .json, .urdf, .ts or .js.`,
    );
  }
  const file = await (bundled.includes(model)
    ? platform.readBundledModel(model)
    : platform.readFile(model, study.file, place));
  return openModel(file, parameters, platform);
}

/** Puts the points of its tables into a model, and gives the warnings about their files. */
export async function inlineTables(
  spec: ModelSpec,
  source: ModelSource,
  platform: Platform,
): Promise<string[]> {
  const notes: string[] = [];
  const readFile = (path: string, place: Place): Promise<File> => platform.readFile(path, source.file, place);
  spec.tables &&= await resolveTables(spec.tables, source.place.at("tables"), readFile, (note) =>
    notes.push(note),
  );
  return notes;
}

export function refuseStructural(
  names: readonly string[],
  { structural }: ModelSource,
  placeOf: (name: string) => Place,
): void {
  const name = names.find((candidate) => structural.has(candidate));
  if (name === undefined) return;
  throw placeOf(name).error(
    `"${name}" is read while the model is built, so it cannot vary between members.`,
    "Set it under `parameters`, and run a study for each value.",
  );
}
