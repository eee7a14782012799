// Breakpoints in the margin, and the mark on the statement at which a program stands.

import { RangeSet, StateEffect, StateField, type EditorState, type Extension } from '@codemirror/state';
import { Decoration, EditorView, GutterMarker, gutter, keymap, type DecorationSet } from '@codemirror/view';

class Dot extends GutterMarker {
  override toDOM(): Node {
    return document.createTextNode('●');
  }
}

const dot = new Dot();
/** The numbers of all the lines that have one. */
export const setBreakpoints = StateEffect.define<number[]>();
export const setPaused = StateEffect.define<{ from: number; to: number } | null>();

const breakpoints = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty as RangeSet<GutterMarker>,
  update(old, { effects, changes, newDoc }) {
    const lines = effects.find((effect) => effect.is(setBreakpoints))?.value;
    return lines ? RangeSet.of(lines.map((line) => dot.range(newDoc.line(line).from)), true) : old.map(changes);
  },
});

const paused = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(old, { effects, changes }) {
    const place = effects.find((effect) => effect.is(setPaused))?.value;
    if (place === undefined) return old.map(changes);
    return place && place.from < place.to ? Decoration.set(Decoration.mark({ class: 'paused' }).range(place.from, place.to)) : Decoration.none;
  },
  provide: (field) => EditorView.decorations.from(field),
});

function linesOf(state: EditorState): number[] {
  const lines = new Set<number>();
  state.field(breakpoints).between(0, state.doc.length, (from) => void lines.add(state.doc.lineAt(from).number));
  return [...lines];
}

function toggle(view: EditorView, place: number): boolean {
  const { number } = view.state.doc.lineAt(place);
  const lines = linesOf(view.state);
  view.dispatch({ effects: setBreakpoints.of(lines.includes(number) ? lines.filter((line) => line !== number) : [...lines, number]) });
  return true;
}

export function debugging(changed: (lines: number[]) => void): Extension {
  return [
    breakpoints,
    paused,
    gutter({
      class: 'breakpoints',
      renderEmptyElements: true,
      markers: (view) => view.state.field(breakpoints),
      domEventHandlers: { mousedown: (view, line) => toggle(view, line.from) },
    }),
    keymap.of([{ key: 'F9', run: (view) => toggle(view, view.state.selection.main.head) }]),
    EditorView.updateListener.of(({ startState, state }) => {
      if (linesOf(startState).join() !== linesOf(state).join()) changed(linesOf(state));
    }),
  ];
}
