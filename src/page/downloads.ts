import { tableToIPC } from "apache-arrow";
import type { RunResult } from "../run/library.js";
import { element } from "./elements.js";

/** Links to the files that holonom run would have written. Without a result, it takes the old ones away. */
export function offer(parent: HTMLElement, result?: RunResult): void {
  for (const link of parent.querySelectorAll("a")) URL.revokeObjectURL(link.href);
  const files: [string, BlobPart][] = result
    ? [
        ...Object.entries(result.tables).map(([name, table]): [string, BlobPart] => [
          `${name}.arrow`,
          tableToIPC(table, "file") as Uint8Array<ArrayBuffer>,
        ]),
        ["run.json", JSON.stringify(result.run, null, 2)],
        ["report.html", result.report ?? ""],
      ]
    : [];
  parent.replaceChildren(
    ...files.map(([download, content]) =>
      element("a", { download, textContent: download, href: URL.createObjectURL(new Blob([content])) }),
    ),
  );
}
