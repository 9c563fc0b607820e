import { TablereadError } from '../../runtime/errors.ts';
import type { Worker } from '../../runtime/worker.ts';
import type { Provider } from '../call.ts';
import type { InstalledModel } from '../models/installed.ts';
import type { LlamaJobs } from './llama.worker.ts';
import type { Llm } from './llm.ts';

/** A GGUF model on llama.cpp. It answers one request at a time. */
export function createLlamaLlm(provider: Provider, worker: Worker<LlamaJobs>, model: InstalledModel): Llm {
  return {
    ...provider,
    contextTokens: model.context_tokens ?? 2048,
    async *stream(request, options) {
      if (request.messages.some((message) => message.role === 'user' && message.images?.length)) {
        const message = `${provider.name} cannot see images. Choose a language model with vision in Settings.`;
        throw new TablereadError('images_unsupported', message);
      }
      yield* worker.stream('generate', request, options);
    },
  };
}
