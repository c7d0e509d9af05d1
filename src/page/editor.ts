import type { CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { yaml, yamlLanguage } from "@codemirror/lang-yaml";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { tags } from "@lezer/highlight";
import { basicSetup, EditorView } from "codemirror";
import { completionsAt, type Schema } from "./completions.js";

/** In the page's own colours, so that it is light or dark with it. */
const THEME = EditorView.theme({
  "&": { height: "100%", fontSize: "13px" },
  ".cm-gutters, .cm-tooltip, .cm-panels": {
    background: "var(--page)",
    color: "var(--soft)",
    borderColor: "var(--rule)",
  },
  ".cm-activeLine, .cm-activeLineGutter": { background: "#8881" },
  ".cm-cursor": { borderColor: "var(--ink)" },
  ".cm-selectionBackground": { background: "#4a90d955 !important" },
});
const COLOURS = HighlightStyle.define([
  { tag: tags.definition(tags.propertyName), color: "var(--c0)" },
  { tag: tags.comment, color: "var(--soft)" },
  { tag: tags.string, color: "var(--c2)" },
]);

export class Editor {
  private readonly view: EditorView;

  constructor(parent: Element, schema: Schema, models: readonly string[], onChange: () => void) {
    function autocomplete(context: CompletionContext): CompletionResult | null {
      const word = context.matchBefore(/[\w-]*/);
      if (!word || (word.text === "" && !context.explicit)) return null;
      const found = completionsAt(context.state.sliceDoc(0, word.from), schema, models);
      return {
        from: word.from,
        options: found.map((text) => ({ label: text.replace(": ", ""), apply: text })),
        validFor: /^[\w-]*$/,
      };
    }
    this.view = new EditorView({
      parent,
      extensions: [
        basicSetup,
        yaml(),
        yamlLanguage.data.of({ autocomplete }),
        syntaxHighlighting(COLOURS),
        lintGutter(),
        THEME,
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "The study, in YAML" }),
        // The page takes dropped files, which the editor would paste as text.
        EditorView.domEventHandlers({ drop: ({ dataTransfer }) => (dataTransfer?.files.length ?? 0) > 0 }),
        EditorView.updateListener.of(({ docChanged }) => docChanged && onChange()),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** It can be undone. */
  set text(insert: string) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }

  /** Marks a line, counted from 1. Without a mistake, it clears the mark. */
  mark(mistake?: { readonly line: number; readonly message: string }): void {
    const { state } = this.view;
    const diagnostics = (mistake ? [mistake] : []).map(({ line, message }) => {
      const { from, to, text } = state.doc.line(Math.min(line, state.doc.lines));
      return { from: from + text.search(/\S|$/), to, message, severity: "error" as const };
    });
    this.view.dispatch(setDiagnostics(state, diagnostics));
  }
}
