import { open, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { TablereadError } from '../../runtime/errors.ts';

/** For each family, its files by role. */
const FAMILIES = {
  pocket: {
    service: 'tts',
    files: {
      lmFlow: /^lm_flow.*\.onnx$/,
      lmMain: /^lm_main.*\.onnx$/,
      encoder: /^encoder.*\.onnx$/,
      decoder: /^decoder.*\.onnx$/,
      textConditioner: /^text_conditioner.*\.onnx$/,
      vocabJson: /^vocab\.json$/,
      tokenScoresJson: /^token_scores\.json$/,
    },
  },
  kokoro: {
    service: 'tts',
    files: {
      model: /^model.*\.onnx$/,
      voices: /^voices\.bin$/,
      tokens: /^tokens\.txt$/,
      lexicon: /^lexicon-(us-en|en-us)\.txt$/,
    },
  },
  transducer: {
    service: 'stt',
    files: {
      encoder: /^encoder.*\.onnx$/,
      decoder: /^decoder.*\.onnx$/,
      joiner: /^joiner.*\.onnx$/,
      tokens: /^tokens\.txt$/,
    },
  },
  moonshine: {
    service: 'stt',
    files: {
      encoder: /^encoder_model.*\.(onnx|ort)$/,
      mergedDecoder: /^decoder_model_merged.*\.(onnx|ort)$/,
      tokens: /^tokens\.txt$/,
    },
  },
  whisper: {
    service: 'stt',
    files: {
      encoder: /-encoder(\.int8)?\.onnx$/,
      decoder: /-decoder(\.int8)?\.onnx$/,
      tokens: /-tokens\.txt$/,
    },
  },
  gguf: { service: 'llm', files: { model: /^(?!mmproj).*\.gguf$/i } },
} as const;

export type Family = keyof typeof FAMILIES;

export interface Layout {
  family: Family;
  service: 'llm' | 'stt' | 'tts';
  /** By role, relative to the model's folder. */
  files: Record<string, string>;
}

/** Recognises a model by the names of its files, in a folder or in the only folder inside it. */
export async function findLayout(root: string, inside = ''): Promise<Layout> {
  const entries = (await readdir(join(root, inside), { withFileTypes: true })).filter(
    ({ name }) => !name.startsWith('.'),
  );
  // Where a model comes in two precisions, the 8-bit one is the faster.
  const names = entries
    .map(({ name }) => name)
    .sort((a, b) => +b.includes('int8') - +a.includes('int8') || (a < b ? -1 : 1));
  for (const [family, { service, files }] of Object.entries(FAMILIES)) {
    const found = Object.entries(files).map(([role, pattern]) => [
      role,
      names.find((name) => pattern.test(name)),
    ]);
    if (found.some(([, name]) => !name)) continue;
    const paths = found.map(([role, name]) => [role, join(inside, name ?? '')]);
    return { family: family as Family, service, files: Object.fromEntries(paths) };
  }
  const [only] = entries;
  if (entries.length === 1 && only?.isDirectory() && !inside) return findLayout(root, only.name);
  throw unknownModel();
}

export async function sniffFile(path: string): Promise<'gguf' | 'bzip2' | 'tar'> {
  const file = await open(path);
  const { buffer } = await file.read({ buffer: Buffer.alloc(262) }).finally(() => file.close());
  const start = buffer.toString('latin1');
  if (start.startsWith('GGUF')) return 'gguf';
  if (start.startsWith('BZh')) return 'bzip2';
  if (start.startsWith('\x1f\x8b') || start.endsWith('ustar')) return 'tar';
  throw unknownModel(/^\s*</.test(start) ? 'That is a web page, not a model.' : undefined);
}

function unknownModel(problem = 'No model was found there.'): TablereadError {
  return new TablereadError(
    'unknown_model',
    `${problem} Give a GGUF file, or a folder or tar archive with a sherpa-onnx Kokoro (1.0), Pocket TTS, Whisper, Moonshine or transducer model.`,
    { status: 422 },
  );
}
