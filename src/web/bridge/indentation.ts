// How lines are indented: when they are typed, and where they wrap.

import { type IndentContext, indentOnInput, indentService } from "@codemirror/language";
import type { Extension, Range } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";

/** How far up an open bracket is looked for. */
const MOST_LINES = 500;
/** How much further than its line a wrapped part starts, in characters. */
const HANG = 2;

/** A line that stands level with the bracket or the frame that it is in. */
const OUTDENTED = /^\s*(?:[+|)}]|(?:end|else|and|option)\b)/;
/** A line is indented afresh when it has just become this. */
export const JUST_OUTDENTED = /^\s*(?:[+|)}]|end|else |and |option )$/;
const OPENS = /[({]|^\s*(?:alt|opt|loop|par|critical|break|rect|box)\b(?!.*[{(]\s*$)/g;
const CLOSES = /[)}]|^\s*end\s*$/g;

/** The start of the line that opens what `pos` is in. */
function opener(context: IndentContext, pos: number): number | undefined {
  let [closed, line] = [0, context.lineAt(pos, -1)];
  if (line.from === pos && !context.simulatedBreak) line = { from: pos, text: "" };
  for (let count = 0; count < MOST_LINES; count++) {
    const code = line.text.replace(/"[^"]*"|\[[^\]]*\]|(\/\/|%%).*|(>>|-x|-\)).*/g, "");
    const marks = [OPENS, CLOSES].flatMap((kind, closes) =>
      [...code.matchAll(kind)].map(({ index }) => ({ index, closes })),
    );
    for (const { closes } of marks.sort((a, b) => b.index - a.index)) {
      closed += closes ? 1 : -1;
      if (closed < 0) return line.from;
    }
    if (line.from === 0) break;
    line = context.state.doc.lineAt(line.from - 1);
  }
  return undefined;
}

/** One step in from the line that opens the block. Outside any block, like the line before. */
const typed = indentService.of((context, pos) => {
  const start = opener(context, pos);
  if (start === undefined) return context.lineIndent(pos, -1);
  return context.lineIndent(start) + (OUTDENTED.test(context.textAfterPos(pos)) ? 0 : context.unit);
});

const wrapped = EditorView.decorations.of(({ state, viewport }) => {
  const lines: Range<Decoration>[] = [];
  for (let at = viewport.from; at <= viewport.to; ) {
    const { from, to, text } = state.doc.lineAt(at);
    const hang = Math.min(text.search(/[^ ]|$/), 24) + HANG;
    lines.push(Decoration.line({ attributes: { style: `--hang: ${hang}ch` } }).range(from));
    at = to + 1;
  }
  return Decoration.set(lines);
});

export const indentation: Extension = [typed, indentOnInput(), wrapped];
