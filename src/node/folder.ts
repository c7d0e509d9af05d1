import { existsSync, statSync } from "node:fs";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { RecordBatch } from "apache-arrow";
import { InputError } from "../input/place.js";
import type { Digested } from "../study/digest.js";
import { ArrowFile } from "./arrow-file.js";

/** The only files that holonom ever replaces. run.json comes first: a folder with it is complete. */
const RESULT_FILES = [
  "run.json",
  "report.html",
  ...["members", "trajectories", "reference", "statistics", "sensitivity", "convergence"].map(
    (table) => `${table}.arrow`,
  ),
];
const UNFINISHED = ".partial";

/** A folder of results. Files take their names only when the run is over, so old results last until then. */
export class ResultsFolder {
  private readonly files = new Map<string, ArrowFile>();

  constructor(
    private readonly path: string,
    force: boolean,
  ) {
    if (existsSync(path) && !statSync(path).isDirectory()) {
      throw new InputError(`${path} is a file, not a folder.\n  Choose another --out.`);
    }
    if (!force && RESULT_FILES.some((name) => existsSync(join(path, name)))) {
      throw new InputError(
        `${path} already holds results.\n  Choose another --out, or replace them with --force.`,
      );
    }
  }

  async append(table: string, batch: RecordBatch): Promise<void> {
    const name = `${table}.arrow`;
    let file = this.files.get(name);
    if (!file) {
      await mkdir(this.path, { recursive: true });
      file = await ArrowFile.create(join(this.path, name + UNFINISHED));
      this.files.set(name, file);
    }
    await file.append(batch);
  }

  async finish({ run, tables, report }: Digested): Promise<void> {
    for (const [name, batch] of Object.entries(tables)) await this.append(name, batch);
    await writeFile(join(this.path, `report.html${UNFINISHED}`), report);
    for (const file of this.files.values()) await file.finish();
    await writeFile(join(this.path, `run.json${UNFINISHED}`), `${JSON.stringify(run, null, 2)}\n`);
    for (const name of RESULT_FILES) await rm(join(this.path, name), { force: true });
    for (const name of [...this.files.keys(), "report.html", "run.json"]) {
      await rename(join(this.path, name + UNFINISHED), join(this.path, name));
    }
  }

  async abandon(): Promise<void> {
    for (const [name, file] of this.files) {
      await file.close();
      await rm(join(this.path, name + UNFINISHED), { force: true });
    }
  }
}
