import { join } from "node:path";
import { chunkSizeFor, SummaryTree } from "../analysis/summary-tree.js";
import { InputError } from "../input/place.js";
import { renderReport } from "../report/report.js";
import { reportSamples } from "../report/samples.js";
import { decodeRows } from "../results/decoding.js";
import { REPORT } from "./file-names.js";
import { StoredResults, storedSummary } from "./stored-results.js";
import { writeWholeFile } from "./whole-file.js";

/** Writes a folder's report.html from its summary or else its rows, and gives the path. */
export async function rebuildReport(folder: string): Promise<string> {
  const results = await StoredResults.open(folder);
  if (results.run.shard)
    throw new InputError(
      `${folder} holds one shard of a study.\n  Join the shards with holonom merge, which writes the report.`,
    );
  const { description, run } = results;
  const summary = await storedSummary(folder, run);
  const tree = new SummaryTree(reportSamples(description), summary?.chunkSize ?? chunkSizeFor(description));
  if (summary)
    tree.addPieces(
      summary.pieces.map((piece) =>
        "summary" in piece ? { ...piece, summary: piece.summary.samples } : piece,
      ),
    );
  else for await (const batch of results.batches()) tree.addRows(decodeRows(batch));
  const path = join(folder, REPORT);
  await writeWholeFile(path, renderReport(description, tree.whole(), run, await results.findings()));
  return path;
}
