import { withoutDrawing } from "../results/abridged-study.js";
import type { Earlier } from "../run/execute.js";
import type { Run } from "../run/run.js";
import { isExtendable } from "../sampling/design.js";
import type { Identity } from "./identity.js";
import { StoredResults, storedSummary } from "./stored-results.js";

const withoutSize = ({ version, study }: Identity): string =>
  JSON.stringify([version, { ...withoutDrawing(study), design: { ...study.design, size: 0 } }]);

/** Whether the wanted run differs from the finished one only by a larger `design.size`. */
export const isLarger = (finished: Run, wanted: Identity): boolean =>
  !finished.shard &&
  !wanted.shard &&
  !wanted.mergeOf &&
  withoutSize(finished) === withoutSize(wanted) &&
  (wanted.study.design?.size ?? 0) > (finished.study.design?.size ?? 0);

/** Why it cannot be extended all the same, as a clause. */
export function obstacleToExtending({ study: { design = {} }, counts }: Run): string | undefined {
  if (!isExtendable(design))
    return `a larger design of type ${design.type}${design.replicates ? " with replicates" : ""} has other members, so it cannot be extended`;
  return counts ? undefined : "it is from a version that could not extend a run";
}

export async function extensionOf(path: string, finished: Run): Promise<Earlier | undefined> {
  const { members, counts, device, timings } = finished;
  const [stored, summary] = await Promise.all([StoredResults.open(path), storedSummary(path, finished)]);
  return (
    counts && {
      next: members,
      // The warnings about the old size no longer hold, and those about the study come again.
      ledger: { counts, devices: [device], notices: [], timings },
      parts: summary ? [summary] : stored.batches(),
      copied: stored.batches(),
    }
  );
}
