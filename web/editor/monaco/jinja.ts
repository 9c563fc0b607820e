import { languages } from 'monaco-editor/esm/vs/editor/editor.api.js';

const KEYWORDS =
  /(?:end)?(?:if|for|macro|call|filter|set|with|raw)\b|(?:elif|else|in|is|not|and|or|true|false|none)\b/;

export function registerJinja(): void {
  languages.register({ id: 'jinja' });
  languages.setLanguageConfiguration('jinja', {
    comments: { blockComment: ['{#', '#}'] },
    wordPattern: /\w+/,
  });
  languages.setMonarchTokensProvider('jinja', {
    tokenizer: {
      root: [
        [/\{#/, 'comment', '@comment'],
        [/\{[{%][-+]?/, 'tag', '@expression'],
        [/[^{]+|\{/, ''],
      ],
      comment: [
        [/#\}/, 'comment', '@pop'],
        [/[^#]+|#/, 'comment'],
      ],
      expression: [
        [/[-+]?[}%]\}/, 'tag', '@pop'],
        [/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/, 'string'],
        [/\d+(?:\.\d+)?/, 'number'],
        [KEYWORDS, 'keyword'],
        [/\w+/, 'type'],
        [/\S/, 'delimiter'],
      ],
    },
  });
}
