// Tells whether two runs are of one study, so that their members may share a table.

import { createHash } from "node:crypto";
import { abridged, withoutDrawing } from "../results/abridged-study.js";
import type { Run } from "../run/run.js";
import { shardName } from "../run/shard.js";
import type { Plan } from "../study/plan.js";

export type Identity = Pick<Run, "version" | "fingerprint" | "study" | "shard"> & {
  /** For a merge, a digest of its shards. */
  readonly mergeOf?: string;
};

const ROWS_AT_ONCE = 2 ** 16;

/** The resolved study has its model inline, with the points of its tables, but only names its parameter table. */
export function fingerprintOf({ study, design }: Plan): string {
  const hash = createHash("sha256").update(JSON.stringify(withoutDrawing(study)));
  if (design.spec.type === "table") {
    hash.update(JSON.stringify(design.names));
    for (const label of design.labels ?? []) hash.update(JSON.stringify(label));
    const columns = design.names.map(() => new Float64Array(ROWS_AT_ONCE));
    for (let first = 0; first < design.size; first += ROWS_AT_ONCE) {
      const count = Math.min(ROWS_AT_ONCE, design.size - first);
      design.fill(first, count, columns);
      for (const column of columns) hash.update(column.subarray(0, count));
    }
  }
  return hash.digest("hex");
}

type Mapping = Readonly<Record<string, unknown>>;

const differingKeys = (a: Mapping = {}, b: Mapping = {}): string[] =>
  Object.keys({ ...a, ...b }).filter((key) => JSON.stringify(a[key]) !== JSON.stringify(b[key]));

/** How a stored run's study differs from the one wanted, as a clause. Undefined if it does not. */
export function studyDifference(stored: Identity, wanted: Identity): string | undefined {
  if (stored.version !== wanted.version)
    return `it was run by holonom ${stored.version}, not ${wanted.version}`;
  if (stored.fingerprint === wanted.fingerprint) return undefined;
  const [a, b] = [abridged(stored.study), abridged(wanted.study)];
  const [table] = differingKeys(a.model?.tables, b.model?.tables);
  if (table !== undefined) return `the model's table "${table}" differs`;
  const keys = differingKeys(a, b);
  if (keys.length > 0) return `the study differs in ${keys.map((key) => `"${key}"`).join(", ")}`;
  const file = wanted.study.design?.file;
  return file ? `the parameter table ${file} differs` : "the study differs";
}

/** The same, for the study and the shard. */
export function difference(stored: Identity, wanted: Identity): string | undefined {
  const [has, wants] = [stored, wanted].map(({ shard }) =>
    shard ? `shard ${shardName(shard)}` : "the whole study",
  );
  return studyDifference(stored, wanted) ?? (has === wants ? undefined : `it is of ${has}, not ${wants}`);
}
