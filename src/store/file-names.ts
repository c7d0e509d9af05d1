// The files of a results folder.

export const RUN = "run.json";
export const REPORT = "report.html";
export const JOURNAL = "holonom.journal";
export const SUMMARY = "summary.cbor";
/** The summary that an unfinished run with `keep` goes on from. */
export const CHECKPOINT = "holonom.checkpoint";
export const UNFINISHED = ".partial";

/** Tables that have a batch for each batch of `members`. */
export const COMPANIONS = ["trajectories", "reference"];
export const FINDINGS = ["statistics", "contributors", "yield", "sensitivity", "convergence", "poses"];
const TABLES = ["members", ...COMPANIONS, ...FINDINGS];

/** run.json comes last: a folder with it is complete. */
export const RESULT_FILES = [...TABLES.map((table) => `${table}.arrow`), SUMMARY, REPORT, RUN];

export const unfinishedTable = (table: string): string => `${table}.arrow${UNFINISHED}`;
