export const finiteOrNull = (value: number | undefined): number | null =>
  value !== undefined && Number.isFinite(value) ? value : null;

export const outOf = (part: number, total: number): string =>
  `${part.toLocaleString("en")} of ${total.toLocaleString("en")}`;

export const quoted = (names: readonly string[]): string => names.map((name) => `"${name}"`).join(", ");
