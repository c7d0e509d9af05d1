import { PICTURE_STYLE } from "./picture/paths.js";
/** Classes c0 to c7 set the colour of a series. They start from Okabe and Ito's palette, for colour-blind readers. */
export const SERIES_COLOURS = 8;

export const STYLE = `
:root{color-scheme:light dark;--page:#fff;--ink:#1c2128;--soft:#59636e;--rule:#e3e7eb;--warn:#fff6dd;
--c0:#0072b2;--c1:#d55e00;--c2:#009e73;--c3:#c2609a;--c4:#c98a00;--c5:#45a3dc;--c6:#6f4fc0;--c7:#7a5c3e}
@media(prefers-color-scheme:dark){:root{--page:#14171c;--ink:#e6e9ee;--soft:#9da7b3;--rule:#2c323b;--warn:#352c12;
--c0:#56a9e8;--c1:#ff8a47;--c2:#35c79c;--c3:#e08fc0;--c4:#ecc044;--c5:#a5dcf5;--c6:#a993f0;--c7:#c4a585}}
body{background:var(--page);color:var(--ink);font:15px/1.5 system-ui,sans-serif;max-width:1160px;margin:0 auto;padding:28px 24px;overflow-wrap:anywhere}
h1{font-size:25px;line-height:1.25;margin:0 0 4px}
h2{font-size:18px;margin:30px 0 4px;padding-top:14px;border-top:1px solid var(--rule)}
.note{color:var(--soft);font-size:13.5px;margin:4px 0 12px}
header p{margin:4px 0}
.answer{font-size:16px;padding-left:20px;margin:12px 0}
.answer li{margin:3px 0}
.warning{background:var(--warn);border-left:4px solid var(--c4);padding:8px 12px;margin:8px 0;white-space:pre-line}
@media(min-width:900px){.lead{display:grid;grid-template-columns:11fr 9fr;gap:32px;align-items:start}}
.causes{display:grid;grid-template-columns:fit-content(35%) 1fr;gap:8px 14px;font-size:14px;margin-bottom:12px}
.bar{display:flex;gap:1px;height:12px;margin:4px 0 2px;background:var(--rule)}.bar i{background:currentColor}
dl{display:grid;grid-template-columns:max-content 1fr;gap:4px 18px;margin:8px 0}dt{color:var(--soft)}dd{margin:0}
.beside{display:flex;flex-wrap:wrap;gap:0 40px;align-items:start}.beside .text{white-space:normal;overflow-wrap:break-word;max-width:26em}
summary{color:var(--soft);font-size:13.5px;cursor:pointer}pre{font-size:12.5px;white-space:pre-wrap}
.scroll{max-width:100%;overflow-x:auto;margin:8px 0 14px}
table{border-collapse:collapse;font-size:13.5px;font-variant-numeric:tabular-nums;white-space:nowrap}
th,td{text-align:right;padding:4px 11px;border-bottom:1px solid var(--rule)}
th{color:var(--soft);font-weight:500}
.text{text-align:left;padding-left:0}
.panels{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(330px,100%),1fr));gap:16px 24px;margin-bottom:16px}
figure{margin:0;break-inside:avoid}
figcaption{font-size:14px;font-weight:600}
.legend{display:flex;flex-wrap:wrap;gap:0 14px;font-size:12.5px;color:var(--soft)}
.legend i{display:inline-block;width:10px;height:10px;border-radius:2px;margin-right:5px;background:currentColor}
svg{display:block;width:100%;font-size:11px}
text{fill:var(--soft);text-anchor:middle}
.end{text-anchor:end}.start{text-anchor:start}.label{fill:var(--ink);font-size:12px}
path{fill:none;stroke:currentColor;stroke-linejoin:round}
.grid{stroke:var(--rule)}.axis{stroke:var(--soft)}.whisker{stroke:var(--ink)}
.line{stroke-width:1.8}.dashed{stroke-dasharray:5 3}.ink{color:var(--ink)}
.area{fill:currentColor;stroke:none}
.bins{stroke:var(--page);stroke-width:.6}
.dots{stroke-linecap:round;stroke-width:3;opacity:.55}
.marks{stroke-linecap:round;stroke-width:6}
.rings{stroke-width:1.5;fill:var(--page)}
.pale{opacity:.18}.half{opacity:.4}.grey{color:var(--soft)}
${Array.from({ length: SERIES_COLOURS }, (_, k) => `.c${k}{color:var(--c${k})}`).join("")}${PICTURE_STYLE}
`;

export const colour = (series: number): string => `c${series % SERIES_COLOURS}`;
