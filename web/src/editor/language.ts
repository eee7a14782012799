// Colours, diagnostics, quick fixes, completion and help, all from the module's analysis.

import { autocompletion, type CompletionContext, type CompletionResult } from '@codemirror/autocomplete';
import { lintKeymap, setDiagnostics, type Diagnostic } from '@codemirror/lint';
import { StateEffect, StateField, type Extension } from '@codemirror/state';
import { Decoration, EditorView, ViewPlugin, hoverTooltip, keymap, type DecorationSet, type Tooltip } from '@codemirror/view';

import { element, part } from '../dom';
import type { Findings, Options } from '../types';
import { tools } from '../workers';

/** Asks for a new analysis of the same text. */
export const reanalyse = StateEffect.define();
const setTokens = StateEffect.define<DecorationSet>();

/** Until the next analysis the old colours move with the text. */
const tokens = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, changes }) => effects.find((effect) => effect.is(setTokens))?.value ?? old.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

function toDiagnostic({ from, to, value }: Findings['diagnostics'][number]): Diagnostic {
  const actions = value.fixes.map((fix) => ({
    name: fix.value.title,
    // Text may have been typed in front of it since.
    apply: (view: EditorView, now: number) =>
      view.dispatch({ changes: { from: fix.from + now - from, to: fix.to + now - from, insert: fix.value.text } }),
  }));
  return { from, to, severity: value.severity, message: value.message, actions };
}

function show(view: EditorView, findings: Findings): void {
  const marks = findings.tokens.filter(({ from, to }) => from < to).map(({ from, to, value }) => Decoration.mark({ class: `token-${value}` }).range(from, to));
  view.dispatch(setDiagnostics(view.state, findings.diagnostics.map(toDiagnostic)), { effects: setTokens.of(Decoration.set(marks, true)) });
  const count = findings.diagnostics.filter(({ value }) => value.severity !== 'info').length;
  part('size').textContent = findings.size;
  part('problems').textContent = count === 1 ? '1 problem' : `${count} problems`;
  part('problems').hidden = count === 0;
}

/** One analysis runs at a time, and only that of the newest text is shown. */
function liveAnalysis(options: () => Options): Extension {
  return ViewPlugin.define((view) => {
    let wanted = 0;
    let done = 0;
    const analyse = async (): Promise<void> => {
      if (wanted++ !== done) return;
      while (done !== wanted) {
        const asked = wanted;
        const findings = await tools.analyse(options(), view.state.doc.toString()).catch(() => null);
        if (asked !== wanted) continue;
        done = asked;
        if (findings) show(view, findings);
      }
    };
    void analyse();
    return {
      update({ docChanged, transactions }) {
        if (docChanged || transactions.some(({ effects }) => effects.some((effect) => effect.is(reanalyse)))) void analyse();
      },
    };
  });
}

let manualIsSent: Promise<void> | undefined;

/** The manual is fetched when help is first wanted. */
function sendManual(): Promise<void> {
  return (manualIsSent ??= import('../manual-pages').then(({ PAGES }) => tools.setManual(PAGES)));
}

export function language(options: () => Options): Extension {
  const complete = async ({ state, pos, explicit }: CompletionContext): Promise<CompletionResult | null> => {
    await sendManual();
    const found = await tools.completions(options(), state.doc.toString(), pos);
    const from = found[0]?.from ?? pos;
    // Return after a short name or a line number must stay Return.
    if (!explicit && !/^\D./.test(state.sliceDoc(from, pos))) return null;
    return { from, options: found.map(({ value }) => ({ label: value.label, info: value.help })) };
  };
  const help = async (view: EditorView, place: number): Promise<Tooltip | null> => {
    await sendManual();
    const found = await tools.hover(options(), view.state.doc.toString(), place);
    return found && { pos: found.from, end: found.to, create: () => ({ dom: element('div', { className: 'help' }, found.value) }) };
  };
  return [
    tokens,
    liveAnalysis(options),
    autocompletion({ override: [complete], icons: false, selectOnOpen: false }),
    hoverTooltip(help),
    keymap.of(lintKeymap.filter(({ key }) => key !== 'F8')),
  ];
}
