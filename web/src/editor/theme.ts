import { EditorView } from '@codemirror/view';

export const theme = EditorView.theme(
  {
    '&': { height: '100%', background: '#16181b', color: 'var(--label)', fontSize: '14px' },
    '&.cm-focused': { outline: 'none' },
    '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.5' },
    '.cm-gutters': { background: '#1d1f23', border: 'none' },
    '.cm-activeLine': { background: '#ffffff0a' },
    '.cm-cursor': { borderColor: 'var(--accent)' },
    '.cm-tooltip': { maxWidth: 'min(520px, 90vw)', background: '#303236', border: '1px solid var(--edge)', borderRadius: '6px' },
    '.help': { padding: '6px 10px', whiteSpace: 'pre-wrap' },
    '.cm-completionInfo': { whiteSpace: 'pre-wrap' },
    '.breakpoints .cm-gutterElement': { width: '22px', color: '#e8604c', cursor: 'pointer', textAlign: 'center' },
    '.breakpoints .cm-gutterElement:empty:hover::before': { content: '"●"', opacity: '0.35' },
    '.paused': { background: '#f0b05c55', outline: '1px solid var(--accent)' },
    '.token-keyword': { color: '#f0b05c' },
    '.token-function': { color: '#e6d388' },
    '.token-string': { color: '#b5d48c' },
    '.token-number': { color: '#9cc8ee' },
    '.token-label': { color: '#c4aef0' },
    '.token-comment': { color: '#989b94', fontStyle: 'italic' },
  },
  { dark: true },
);
