// What the page and its server agree on.

/** A study that the page can open. Its `name` is the one that paths in it are relative to. */
export interface ListedStudy {
  readonly name: string;
  readonly text: string;
}

/** The answer to GET /studies. The first is opened. */
export interface Listing {
  readonly studies: readonly ListedStudy[];
  /** The names that GET /file?name= answers to. */
  readonly files: readonly string[];
}

/** The name by which both know a file. It is only ever looked up in a list, and is never a path on the server. */
export const fileName = (path: string, from = ""): string =>
  from.replace(/[^/]*$/, "") + path.replaceAll("\\", "/");

export const baseName = (path: string): string => path.replace(/^.*[/\\]/, "");
