import { join } from "node:path";
import { createReport } from "../report/report.js";
import { StoredResults } from "./stored-results.js";
import { writeWholeFile } from "./whole-file.js";

/** Writes a folder's report.html from its tables, and gives the path. */
export async function rebuildReport(folder: string): Promise<string> {
  const results = await StoredResults.open(folder);
  const report = createReport(results.description);
  for await (const batch of results.batches()) report.add(batch);
  const path = join(folder, "report.html");
  await writeWholeFile(path, report.render(results.run, await results.findings()));
  return path;
}
