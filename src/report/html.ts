// Pieces of a page. Arguments are plain text, and are escaped here, unless their name says that they are markup.

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

const shortened = (text: string, longest: number): string =>
  text.length > longest ? `${text.slice(0, longest - 1)}…` : text;

/** Also bounds the length, so that no name can make the report large. */
export const escaped = (text: string, longest = 120): string =>
  shortened(text, longest).replace(/[&<>"']/g, (character) => ENTITIES[character]);

export const sentence = (text: string): string => escaped(text, 2000);

export const note = (text: string): string => (text ? `<p class="note">${sentence(text)}</p>` : "");

/** Says what a cap left out, if anything. */
export const leftOut = (shown: number, all: number, what: string): string =>
  shown < all ? note(`Showing ${shown} of ${all} ${what}; the results folder has them all.`) : "";

/** Empty if there is nothing to show. */
export function section(title: string, explanation: string, ...markup: string[]): string {
  const body = markup.join("");
  return body && `<section><h2>${escaped(title)}</h2>${note(explanation)}${body}</section>\n`;
}

export const panels = (markup: readonly string[]): string =>
  markup.some(Boolean) ? `<div class="panels">${markup.join("\n")}</div>` : "";

const MOST_ROWS = 200;

/** Columns from `firstNumeric` on are set to the right. */
export function table(
  headings: readonly string[],
  rows: readonly (readonly string[])[],
  firstNumeric = 1,
): string {
  if (rows.length === 0) return "";
  const line = (tag: string, cells: readonly string[]): string =>
    `<tr>${cells.map((cell, j) => `<${tag}${j < firstNumeric ? ' class="text"' : ""}>${escaped(cell)}</${tag}>`).join("")}</tr>`;
  const body = rows.slice(0, MOST_ROWS).map((cells) => line("td", cells));
  return `<div class="scroll"><table>${line("th", headings)}${body.join("\n")}</table></div>${leftOut(body.length, rows.length, "rows")}`;
}
