import { tableToIPC } from "apache-arrow";
import { runStudy } from "holonom";
import { parse } from "yaml";
import example from "../../studies/pendulum.yaml?raw";

const [form, study, backend, run, stop, progress, output, downloads, report] = [
  "form",
  "#study",
  "#backend",
  "#run",
  "#stop",
  "progress",
  "output",
  "#downloads",
  "iframe",
].map((selector) => document.querySelector(selector));

function say(text, className = "") {
  Object.assign(output, { textContent: text, className });
}

function offer(tables) {
  for (const link of downloads.children) URL.revokeObjectURL(link.href);
  downloads.replaceChildren(
    ...Object.entries(tables).map(([name, table]) => {
      const href = URL.createObjectURL(new Blob([tableToIPC(table, "file")]));
      return Object.assign(document.createElement("a"), {
        href,
        download: `${name}.arrow`,
        textContent: `${name}.arrow`,
      });
    }),
  );
}

function onProgress({ done, failed, total }) {
  progress.value = done / total;
  say(`${done.toLocaleString()} of ${total.toLocaleString()} members, ${failed.toLocaleString()} failed`);
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const control = new AbortController();
  stop.onclick = () => control.abort();
  [run.disabled, stop.disabled, progress.value] = [true, false, 0];
  offer({});
  say("Compiling…");
  try {
    const result = await runStudy(parse(study.value), {
      backend: backend.value,
      signal: control.signal,
      onProgress,
    });
    const { members, device, timings } = result.run;
    say(
      `${members.toLocaleString()} members in ${timings.total.toFixed(1)} s, in ${device.precision} on ${device.description}${device.software ? " (a software adapter)" : ""}`,
    );
    report.srcdoc = result.report;
    offer(result.tables);
  } catch (error) {
    say(control.signal.aborted ? "Stopped." : error.message, "error");
  }
  [run.disabled, stop.disabled] = [false, true];
});

study.value = example;
