import { z } from 'zod';
import { singleCall } from '../remote/attempts.ts';
import { authorization, type Endpoint, remoteProvider } from '../remote/endpoint.ts';
import { replyFailure } from '../remote/failure.ts';
import { requestJson } from '../remote/http.ts';
import type { Embedder } from './embedder.ts';

/** Gemini takes 100 texts a request, the fewest of the presets. */
const BATCH_TEXTS = 96;

const replySchema = z.object({
  data: z.array(z.object({ index: z.number().default(0), embedding: z.array(z.number()).min(1) })),
});

export function createOpenAiEmbedder(endpoint: Endpoint, model: string): Embedder {
  return {
    ...remoteProvider(endpoint, model),
    async embed(texts, options) {
      const vectors: Float32Array[] = [];
      for (let start = 0; start < texts.length; start += BATCH_TEXTS) {
        // The API refuses an empty string.
        const input = texts.slice(start, start + BATCH_TEXTS).map((text) => text || ' ');
        const http = { path: '/embeddings', headers: authorization(endpoint), json: { model, input } };
        const { data } = await singleCall(endpoint, options, (attempt) =>
          requestJson(attempt, http, replySchema),
        );
        if (data.length !== input.length) {
          throw replyFailure(endpoint, `sent ${data.length} embeddings for ${input.length} texts`);
        }
        vectors.push(
          ...data.toSorted((a, b) => a.index - b.index).map(({ embedding }) => unitVector(embedding)),
        );
      }
      return vectors;
    },
  };
}

function unitVector(values: number[]): Float32Array {
  const length = Math.sqrt(values.reduce((sum, value) => sum + value * value, 0)) || 1;
  return Float32Array.from(values, (value) => value / length);
}
