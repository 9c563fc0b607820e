import { createParser } from 'eventsource-parser';
import type { Endpoint } from './endpoint.ts';
import { MAX_MESSAGE_BYTES, tooLarge } from './http.ts';

/** The data of each server-sent event. Comments, which gateways send as keep-alives, give nothing. */
export async function* readEvents(
  endpoint: Endpoint,
  body: AsyncIterable<Uint8Array>,
): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  const ready: string[] = [];
  const parser = createParser({
    maxBufferSize: MAX_MESSAGE_BYTES,
    onEvent: ({ data }) => data && ready.push(data),
    onError(error) {
      if (error.type === 'max-buffer-size-exceeded') throw tooLarge(endpoint, MAX_MESSAGE_BYTES);
    },
  });
  for await (const chunk of body) {
    parser.feed(decoder.decode(chunk, { stream: true }));
    yield* ready.splice(0);
  }
  // Some servers leave out the blank line after the last event.
  parser.feed('\n\n');
  yield* ready;
}

/** The lines that are not blank, the last one even without its newline. */
export async function* readLines(
  endpoint: Endpoint,
  body: AsyncIterable<Uint8Array>,
): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let pending = '';
  for await (const chunk of body) {
    const lines = decoder.decode(chunk, { stream: true }).split('\n');
    lines[0] = pending + lines[0];
    pending = lines.pop() ?? '';
    if (pending.length > MAX_MESSAGE_BYTES) throw tooLarge(endpoint, MAX_MESSAGE_BYTES);
    yield* lines.filter((line) => line.trim());
  }
  if (pending.trim()) yield pending;
}
