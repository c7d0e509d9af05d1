// What the page does: it opens, checks and runs a study.

import { type Document, readDocument } from "../input/document.js";
import { decodeText } from "../input/text.js";
import { isUrdf } from "../model/urdf/detect.js";
import { runDocument } from "../platform/browser/run-document.js";
import { counted, real, whole } from "../report/numbers.js";
import type { DeviceOptions } from "../run/device.js";
import type { Progress } from "../run/execute.js";
import type { CommonOptions } from "../run/library.js";
import { TableCollector } from "../run/library.js";
import type { Schema } from "./completions.js";
import { offer } from "./downloads.js";
import { Editor } from "./editor.js";
import { byId, element } from "./elements.js";
import type { PageFiles } from "./files.js";
import { LiveHistograms } from "./live-histograms.js";
import { preview } from "./preview.js";
import type { ListedStudy } from "./protocol.js";
import { Viewer } from "./viewer.js";

/** In milliseconds: typing must pause for so long before the study is checked. */
const PAUSE = 400;

const robotStudy = (file: string): string =>
  `model: ${JSON.stringify(file)}\n\n# The robot is let go, and falls. Add vary and outputs to ask about it.\ntime: { end: 1 }\n`;

export class Workbench {
  readonly editor: Editor;
  private readonly viewer = new Viewer();
  private readonly status = byId("status");
  name = "study.yaml";
  private timer: number | undefined;
  private checking = new AbortController();
  private running: AbortController | undefined;

  constructor(
    private readonly files: PageFiles,
    schema: Schema,
  ) {
    this.editor = new Editor(byId("editor"), schema, files.platform.bundledModels(), () => this.checkSoon());
  }

  open({ name, text }: ListedStudy): void {
    this.name = name;
    this.editor.text = text;
    this.stop();
    this.clearResults();
  }

  /** A study is opened, and so is a robot that the study does not name. Any other file waits until it is named. */
  async take(dropped: readonly File[]): Promise<void> {
    for (const file of dropped) {
      const bytes = await this.files.add(file).catch((error: Error) => this.refuse(error));
      if (!bytes) return;
      if (this.editor.text.includes(file.name)) continue;
      const text = /\.(ya?ml|json)$/i.test(file.name) ? decodeText(bytes) : "";
      if (/^\s*\{?\s*"?model"?\s*:/m.test(text)) this.open({ name: file.name, text });
      else if (isUrdf(file.name, bytes))
        this.open({ name: `${file.name.replace(/\.\w+$/, "")}.yaml`, text: robotStudy(file.name) });
    }
    byId("files").textContent =
      `The study can name these files: ${[...this.files.dropped.keys()].join(", ")}.`;
    this.checkSoon();
  }

  async run(backend: DeviceOptions["backend"]): Promise<void> {
    this.stopChecking();
    this.running = new AbortController();
    const { signal } = this.running;
    const [bar, report] = [byId<HTMLProgressElement>("progress"), byId<HTMLIFrameElement>("report")];
    const [rows, histograms] = [new TableCollector(), new LiveHistograms(byId("histograms"))];
    const onProgress = ({ done, failed, total }: Progress): void => {
      bar.value = done / total;
      this.say(`${whole(done)} of ${counted(total, "member")}, ${whole(failed)} failed`);
    };
    this.clearResults();
    this.say("Compiling…");
    try {
      const onBatch: CommonOptions["onBatch"] = (batch) => {
        rows.add(batch);
        histograms.add(batch);
      };
      const {
        run,
        tables,
        report: html,
      } = await runDocument(this.document(), { backend, signal, onProgress, onBatch }, this.files.platform);
      const { device, members, timings } = run;
      this.editor.mark();
      this.say(
        `${counted(members, "member")} in ${real(timings.total, 2)} s, in ${device.precision} on ${device.description}${device.software ? " (a software adapter)" : ""}.`,
        "done",
        run.warnings,
      );
      offer(byId("downloads"), { run, report: html, tables: { ...rows.tables, ...tables } });
      byId("histograms").replaceChildren();
      Object.assign(report, { srcdoc: html, hidden: false });
    } catch (error) {
      if (signal.aborted) this.say("Stopped.");
      else this.refuse(error as Error);
    }
    this.running = undefined;
  }

  stop(): void {
    this.running?.abort();
  }

  private clearResults(): void {
    byId<HTMLProgressElement>("progress").value = 0;
    byId("report").hidden = true;
    byId("histograms").replaceChildren();
    offer(byId("downloads"));
  }

  private document(): Document {
    return readDocument(this.name, new TextEncoder().encode(this.editor.text));
  }

  private say(text: string, className = "", warnings: readonly string[] = []): void {
    Object.assign(this.status, { textContent: text, className });
    byId("warnings").replaceChildren(
      ...warnings.map((textContent) => element("p", { textContent, className: "warning" })),
    );
  }

  /** A message begins with its file and line. One about another file is marked on the first line. */
  private refuse({ message }: Error): undefined {
    const [, line = 1] =
      (message.startsWith(this.name) && /^:(\d+)/.exec(message.slice(this.name.length))) || [];
    this.editor.mark({ line: Number(line), message });
    this.say(message, "error");
  }

  private stopChecking(): void {
    clearTimeout(this.timer);
    this.checking.abort();
  }

  private checkSoon(): void {
    this.stopChecking();
    this.timer = window.setTimeout(() => (this.running ? this.checkSoon() : this.check()), PAUSE);
    if (!this.running) this.status.className = "stale";
  }

  private async check(): Promise<void> {
    this.checking = new AbortController();
    const { signal } = this.checking;
    try {
      const { members, warnings, scene } = await preview(this.document(), this.files.platform, signal);
      signal.throwIfAborted();
      this.editor.mark();
      this.viewer.show(scene);
      this.say(`The study is ready to run, with ${counted(members, "member")}.`, "ready", warnings);
    } catch (error) {
      if (!signal.aborted) this.refuse(error as Error);
    }
  }
}
