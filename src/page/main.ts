// The entry of the page that `holonom serve` offers. It connects the controls of index.html.
import { STYLE } from "../report/style.js";
import type { DeviceOptions } from "../run/device.js";
import type { Schema } from "./completions.js";
import { byId, element } from "./elements.js";
import { PageFiles } from "./files.js";
import { baseName, type Listing } from "./protocol.js";
import { Workbench } from "./workbench.js";

document.head.prepend(element("style", { textContent: STYLE }));

const fetched = async <Data>(address: string): Promise<Data> => (await fetch(address)).json();
const [{ studies, files }, schema] = await Promise.all([
  fetched<Listing>("studies"),
  fetched<Schema>("study.schema.json"),
]);
const workbench = new Workbench(new PageFiles(files), schema);

const chooser = byId<HTMLSelectElement>("studies");
chooser.replaceChildren(...studies.map(({ name }) => element("option", { textContent: baseName(name) })));
chooser.onchange = () => workbench.open(studies[chooser.selectedIndex]);
workbench.open(studies[0]);

const [run, stop] = ["run", "stop"].map((id) => byId<HTMLButtonElement>(id));
run.onclick = async () => {
  [run.disabled, stop.disabled] = [true, false];
  await workbench.run(byId<HTMLSelectElement>("backend").value as DeviceOptions["backend"]);
  [run.disabled, stop.disabled] = [false, true];
};
stop.onclick = () => workbench.stop();

const picker = byId<HTMLInputElement>("picker");
byId("open").onclick = () => picker.click();
picker.onchange = async () => {
  await workbench.take([...(picker.files ?? [])]);
  picker.value = "";
};
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  if (event.dataTransfer?.files.length) void workbench.take([...event.dataTransfer.files]);
};

byId("save").onclick = () => {
  const href = URL.createObjectURL(new Blob([workbench.editor.text]));
  element("a", { href, download: baseName(workbench.name) }).click();
  URL.revokeObjectURL(href);
};
