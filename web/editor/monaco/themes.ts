import { editor } from 'monaco-editor/esm/vs/editor/editor.api.js';
import { type Theme, useTheme } from '../../ui/theme.ts';

// Monaco takes only hex colours, so these repeat ui/tokens.css.
const PALETTES = {
  light: {
    base: 'vs',
    surface: '#ffffff',
    raised: '#f3f2ef',
    text: '#1f1e24',
    muted: '#615f69',
    accent: '#5847d4',
    green: '#17703f',
    amber: '#8a5200',
  },
  dark: {
    base: 'vs-dark',
    surface: '#1a1a20',
    raised: '#222229',
    text: '#ececf1',
    muted: '#a5a4b1',
    accent: '#aca2ff',
    green: '#6fd39b',
    amber: '#f0bb62',
  },
} as const;

function apply(theme: Theme): void {
  const { base, surface, raised, text, muted, accent, green, amber } = PALETTES[theme];
  editor.defineTheme(`tableread-${theme}`, {
    base,
    inherit: false,
    rules: [
      { token: '', foreground: text },
      { token: 'comment', foreground: muted, fontStyle: 'italic' },
      { token: 'type', foreground: accent },
      { token: 'string.jinja', foreground: green },
      ...['keyword', 'number', 'tag'].map((token) => ({ token, foreground: amber })),
      ...['operators', 'delimiter'].map((token) => ({ token, foreground: muted })),
    ],
    colors: {
      'editor.background': surface,
      'editor.foreground': text,
      'editor.lineHighlightBackground': raised,
      'editor.selectionBackground': `${accent}38`,
      'editor.placeholder.foreground': muted,
      'editorIndentGuide.background1': `${muted}22`,
      'editorLineNumber.foreground': muted,
      'editorLineNumber.dimmedForeground': muted,
      'editorLineNumber.activeForeground': text,
      'editorWidget.background': raised,
      'editorSuggestWidget.selectedBackground': `${accent}30`,
      'editorSuggestWidget.selectedForeground': text,
      'editorSuggestWidget.selectedIconForeground': accent,
      'editorSuggestWidget.highlightForeground': accent,
      'editorSuggestWidget.focusHighlightForeground': accent,
      focusBorder: accent,
    },
  });
  editor.setTheme(`tableread-${theme}`);
}

export function followPageTheme(): void {
  apply(useTheme.getState());
  useTheme.subscribe(apply);
}
