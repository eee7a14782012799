// The editor. All that it knows of the languages comes from the module.

import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { openLintPanel } from '@codemirror/lint';
import { searchKeymap } from '@codemirror/search';
import { EditorView, drawSelection, highlightActiveLine, keymap, placeholder } from '@codemirror/view';

import { onClick, part } from '../dom';
import type { Options, Pause } from '../types';
import { debugging, setBreakpoints, setPaused } from './breakpoints';
import { language, reanalyse } from './language';
import { theme } from './theme';

export interface EditorHost {
  options(): Options;
  changed(text: string): void;
  breakpointsChanged(lines: number[]): void;
}

export class Editor {
  private readonly view: EditorView;

  constructor(text: string, host: EditorHost) {
    // In a shadow root CodeMirror needs no inline style element, which the content security policy forbids.
    const root = part('editor').attachShadow({ mode: 'open' });
    const extensions = [
      history(),
      drawSelection(),
      highlightActiveLine(),
      placeholder('Type or paste a program, or choose an example.'),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      language(() => host.options()),
      debugging((lines) => host.breakpointsChanged(lines)),
      theme,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Program' }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) host.changed(update.state.doc.toString());
      }),
    ];
    this.view = new EditorView({ doc: text, extensions, parent: root, root });
    onClick('problems', () => openLintPanel(this.view));
  }

  setText(text: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text }, effects: setBreakpoints.of([]), selection: { anchor: 0 }, scrollIntoView: true });
  }

  /** Marks the statement at which a program stands, or takes the mark away. */
  markPause(place: Pause['place']): void {
    const { doc } = this.view.state;
    const line = place && place.line <= doc.lines ? doc.line(place.line) : null;
    const range = line && place && { from: Math.min(line.from + place.from, line.to), to: Math.min(line.from + place.to, line.to) };
    this.view.dispatch({ effects: [setPaused.of(range), ...(range ? [EditorView.scrollIntoView(range.from)] : [])] });
  }

  /** Analyses the text again, for another system. */
  refresh(): void {
    this.view.dispatch({ effects: reanalyse.of(null) });
  }
}
