// run.json alone holds the points of large tables. Every other copy of the study has a checksum in their place.
import type { ModelSpec } from "../model/model.js";
import { STORED_ELSEWHERE } from "../model/tables/packed.js";
import { hashWord } from "../sampling/cubes/hash.js";

function checksumOf(text: string): string {
  let sum = 0;
  for (let i = 0; i < text.length; i++) sum = hashWord(text.charCodeAt(i), sum);
  return (sum >>> 0).toString(16);
}

/** How a model is drawn changes no member, so a run goes on and its shards merge whatever it is. */
export function withoutDrawing<Study extends { readonly model: ModelSpec }>(study: Study): Study {
  if (!study.model?.draw) return study;
  const { draw, ...model } = study.model;
  return { ...study, model };
}

/** A study that is abridged already, or has no large table and no drawing, stays as it is. */
export function abridged<Study extends { readonly model: ModelSpec }>(whole: Study): Study {
  const study = withoutDrawing(whole);
  if (!study.model?.tables) return study;
  const tables = Object.entries(study.model.tables).map(([name, table]) => {
    const { packed } = table;
    const isWhole = packed !== undefined && !packed.startsWith(STORED_ELSEWHERE);
    return [
      name,
      isWhole ? { ...table, packed: `${STORED_ELSEWHERE}, checksum ${checksumOf(packed)}` } : table,
    ];
  });
  return { ...study, model: { ...study.model, tables: Object.fromEntries(tables) } };
}
