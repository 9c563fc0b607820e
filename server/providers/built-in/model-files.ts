import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { TablereadError } from '../../runtime/errors.ts';
import { packagePath, runsFromSource } from '../../runtime/package-root.ts';

export const MODELS_DIR = packagePath('dist', 'models');

/** Made by scripts/build-models.ts, which keeps a file that exists: new content needs a new name. */
export const MODEL_FILES = {
  moonshineEncoder: join(MODELS_DIR, 'moonshine-tiny-audio.onnx'),
  moonshineDecoder: join(MODELS_DIR, 'moonshine-tiny-text.onnx'),
  moonshineTokens: join(MODELS_DIR, 'moonshine-tokens.txt'),
  moonshineLicence: join(MODELS_DIR, 'moonshine-LICENSE.txt'),
  carrier: join(MODELS_DIR, 'carrier-okay.wav'),
  englishWords: join(MODELS_DIR, 'english-words.txt'),
  englishWordsLicence: join(MODELS_DIR, 'english-words-LICENSE.txt'),
  wordClasses: join(MODELS_DIR, 'word-classes.txt'),
  wordClassesLicence: join(MODELS_DIR, 'word-classes-LICENSE.txt'),
  miniLm: join(MODELS_DIR, 'minilm-l6-v2.onnx'),
  miniLmTokenizer: join(MODELS_DIR, 'minilm-tokenizer.json'),
  miniLmLicence: join(MODELS_DIR, 'minilm-LICENSE.txt'),
  silero: join(MODELS_DIR, 'silero-vad-v5.f32'),
  sileroKernel: join(MODELS_DIR, 'silero-accumulate.wasm'),
  sileroLicence: join(MODELS_DIR, 'silero-vad-LICENSE.txt'),
};

/** Running from source needs no build step: missing files are made on the spot. */
export async function ensureModelFiles(): Promise<void> {
  const missing = Object.values(MODEL_FILES).find((path) => !existsSync(path));
  if (!missing) return;
  if (!runsFromSource) {
    throw new TablereadError(
      'models_missing',
      'A model is missing from dist/models. Build or install Tableread again.',
      { status: 503 },
    );
  }
  await promisify(execFile)(process.execPath, ['--import', 'tsx', 'scripts/build-models.ts'], {
    cwd: packagePath(),
  });
}
