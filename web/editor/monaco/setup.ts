import { editor, Uri } from 'monaco-editor/esm/vs/editor/editor.api.js';
import './features.ts';
import * as monaco from 'monaco-editor/esm/vs/editor/editor.api.js';
import { configureMonacoYaml, type SchemasSettings } from 'monaco-yaml';
import { registerAssistance } from './assistance.ts';
import EditorWorker from './editor.worker.ts?worker';
import { registerJinja } from './jinja.ts';
import { followPageTheme } from './themes.ts';
import YamlWorker from './yaml.worker.ts?worker';

window.MonacoEnvironment = {
  getWorker: (_id, label) => (label === 'yaml' ? new YamlWorker() : new EditorWorker()),
};

// The schema gives completion and hover. Markers come only from the checks that the server runs too.
const yaml = configureMonacoYaml(monaco, {
  validate: false,
  format: { enable: false },
  hoverSchemaSource: false,
});
registerJinja();
registerAssistance();
followPageTheme();

const schemas = new Map<object, SchemasSettings>();

/** Files that share a schema share a suffix, so the YAML worker restarts once a schema, not once a file. */
function suffixFor(schema: object): string {
  if (!schemas.has(schema)) {
    const suffix = `.${schemas.size}.yaml`;
    schemas.set(schema, { uri: `tableread://schema/${schemas.size}`, fileMatch: [`*${suffix}`], schema });
    void yaml.update({ schemas: [...schemas.values()] });
  }
  return `.${[...schemas.keys()].indexOf(schema)}.yaml`;
}

/** A model outlives its editor, so that undo still works after a visit to another tab. */
export function modelFor(path: string, language: string, text: string, schema?: object): editor.ITextModel {
  const uri = Uri.file(path + (schema ? suffixFor(schema) : ''));
  const existing = editor.getModel(uri);
  if (existing) return existing;
  const model = editor.createModel(text, language, uri);
  model.setEOL(editor.EndOfLineSequence.LF);
  model.updateOptions({
    tabSize: 2,
    insertSpaces: true,
    bracketColorizationOptions: { enabled: false, independentColorPoolPerBracketType: false },
  });
  return model;
}

/** Replaces only what differs, as one step that can be undone, so that the cursor keeps its place. */
export function setText(model: editor.ITextModel, text: string): void {
  const before = model.getValue();
  const after = text.replace(/\r\n?/g, '\n');
  if (before === after) return;
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  let tail = 0;
  while (head < shorter && before[head] === after[head]) head++;
  while (tail < shorter - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  // Whole lines, so that an edit never starts or ends inside a surrogate pair.
  head = before.slice(0, head).lastIndexOf('\n') + 1;
  const lineEnd = before.indexOf('\n', before.length - tail);
  tail = lineEnd < 0 ? 0 : before.length - lineEnd;
  const range = monaco.Range.fromPositions(
    model.getPositionAt(head),
    model.getPositionAt(before.length - tail),
  );
  model.pushStackElement();
  model.pushEditOperations(null, [{ range, text: after.slice(head, after.length - tail) }], () => null);
  model.pushStackElement();
}
