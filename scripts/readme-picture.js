// Writes docs/squeezer.svg, the moving picture of the README, from the report of the study that `npm start` runs.
import { readFileSync, writeFileSync } from "node:fs";
import { parse } from "yaml";
import { runStudy } from "../dist/index.js";
import { STYLE } from "../dist/report/style.js";

const study = parse(readFileSync("studies/andrews-tolerance.yaml", "utf8"));
const { report } = await runStudy({ ...study, design: { ...study.design, size: 8 }, audit: 0 });
const [picture] = /<svg class="picture".*?<\/svg>/s.exec(report);
const style = STYLE.replace("color-scheme:light dark;", "");
writeFileSync(
  "docs/squeezer.svg",
  `${picture.replace(/>/, ` xmlns="http://www.w3.org/2000/svg"><title>Andrews' squeezer, moving</title><style>${style}</style>`)}\n`,
);
