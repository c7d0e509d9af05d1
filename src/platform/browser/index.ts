// What a bundler gets for "holonom": the same function, without folders.
import { Place } from "../../input/place.js";
import type { CommonOptions, RunResult } from "../../run/library.js";
import type { Study } from "../../study/schema.js";
import { browserPlatform } from "./platform.js";
import { runDocument } from "./run-document.js";

export const runStudy = (study: Study, options: CommonOptions = {}): Promise<RunResult> =>
  runDocument({ data: study, place: new Place() }, options, browserPlatform);
