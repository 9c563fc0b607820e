import { TablereadError } from '../../runtime/errors.ts';
import type { Endpoint } from './endpoint.ts';

const MAX_QUOTE_CHARACTERS = 300;
/** Vendors echo a key whole, cut short or masked, so a word that shares this much with it is hidden. */
const KEY_FRAGMENT_CHARACTERS = 6;
/** Local servers report these as 500, or in the stream. The same request would fail again. */
const REFUSED_REQUEST =
  /context (length|size|window)|roles must alternate|(role|image input is) not supported|tool call id/i;
const MODEL_GONE =
  /^model: |model.*(not exist|not found|decommissioned|deprecated|retired|no longer|shut down)|(unknown|invalid) model/i;

/** It carries no cause: a transport error can hold the request's headers. */
export class ProviderFailure extends TablereadError {
  readonly retryable: boolean;
  readonly retryAfterMs: number | undefined;
  readonly upstreamStatus: number | undefined;

  constructor(
    code: string,
    message: string,
    details: { retryable?: boolean; retryAfterMs?: number; upstreamStatus?: number } = {},
  ) {
    super(code, message, { status: code === 'provider_timeout' ? 504 : 502 });
    this.retryable = details.retryable ?? false;
    this.retryAfterMs = details.retryAfterMs;
    this.upstreamStatus = details.upstreamStatus;
  }
}

/** A vendor's own words, made fit for a message: short, on one line, and without the key. */
export function quote(endpoint: Pick<Endpoint, 'key'>, text: string): string {
  const line = text.slice(0, 8000).replace(/\s+/g, ' ').trim();
  const safe = endpoint.key ? hideKey(line, endpoint.key) : line;
  return safe.length > MAX_QUOTE_CHARACTERS ? `${safe.slice(0, MAX_QUOTE_CHARACTERS)}…` : safe;
}

function hideKey(text: string, key: string): string {
  const size = Math.min(KEY_FRAGMENT_CHARACTERS, key.length);
  const fragments = new Set<string>();
  // A Basic credential is base64, and may come back decoded.
  for (const form of [
    key,
    Buffer.from(key, 'base64').toString('latin1'),
    Buffer.from(key).toString('base64'),
  ]) {
    for (let at = 0; at + size <= form.length; at++) fragments.add(form.slice(at, at + size));
  }
  return text.replace(/\S+/g, (word) => {
    if (size < KEY_FRAGMENT_CHARACTERS) return word.split(/[^\w-]+/).includes(key) ? '[key]' : word;
    for (let at = 0; at + size <= word.length; at++) {
      if (fragments.has(word.slice(at, at + size))) return '[key]';
    }
    return word;
  });
}

/** Finds the sentence in the error bodies that vendors send. */
export function errorText(body: unknown, depth = 0): string {
  if (typeof body === 'string') return body;
  if (typeof body !== 'object' || body === null || depth > 4) return '';
  if (Array.isArray(body)) return errorText(body[0], depth + 1);
  const fields = body as Record<string, unknown>;
  const inner =
    fields.error ?? fields.detail ?? fields.message ?? fields.err_msg ?? fields.msg ?? fields.status;
  return errorText(inner, depth + 1);
}

export function statusFailure(
  endpoint: Endpoint,
  status: number,
  detail: string,
  retryAfterMs?: number,
): ProviderFailure {
  const who = `The provider "${endpoint.id}"`;
  const said = detail ? `: ${quote(endpoint, detail)}` : '.';
  const details = { upstreamStatus: status, retryAfterMs };
  // ElevenLabs answers 401 to a good key too.
  if (status === 401 && /quota|credits/i.test(detail))
    return new ProviderFailure('provider_rate_limited', `${who} has no quota left (401)${said}`, details);
  if (status === 401 && /permission/i.test(detail))
    return new ProviderFailure(
      'provider_unauthorized',
      `${who} says that the key lacks a permission (401)${said}`,
      details,
    );
  if (status === 401 || status === 403) {
    const problem = endpoint.key ? 'refused the key' : 'needs a key';
    // A 401's text is about the key and often quotes it. A 403's names a missing permission.
    const message = `${who} ${problem} (${status})${status === 403 ? said : '.'}`;
    return new ProviderFailure('provider_unauthorized', message, details);
  }
  if (status === 429) {
    const wait = retryAfterMs ? `, retry in ${Math.ceil(retryAfterMs / 1000)} s` : '';
    const message = `${who} is over its rate limit or quota (429${wait})${said}`;
    return new ProviderFailure('provider_rate_limited', message, { ...details, retryable: true });
  }
  if (status >= 300 && status < 400) {
    const message = `${who} answered with a redirect (${status}), which is not followed. Set its address to the final one.`;
    return new ProviderFailure('provider_error', message, details);
  }
  const retryable = (status >= 500 || status === 408) && !REFUSED_REQUEST.test(detail);
  const advice =
    !retryable && endpoint.modelGoneAdvice && MODEL_GONE.test(detail) ? ` ${endpoint.modelGoneAdvice}` : '';
  return new ProviderFailure('provider_error', `${who} answered ${status}${said}${advice}`, {
    ...details,
    retryable,
  });
}

export function timeoutFailure({ id, timeoutMs }: Endpoint): ProviderFailure {
  return new ProviderFailure(
    'provider_timeout',
    `The provider "${id}" sent nothing for ${timeoutMs / 1000} s.`,
  );
}

export function replyFailure(endpoint: Endpoint, problem: string): ProviderFailure {
  return new ProviderFailure('provider_bad_reply', `The provider "${endpoint.id}" ${problem}.`);
}

export function networkFailure(endpoint: Endpoint, error: unknown): TablereadError {
  if (error instanceof TablereadError) return error;
  const code = (error as { code?: unknown } | undefined)?.code;
  const lost = code === 'UND_ERR_SOCKET' || code === 'ECONNRESET' || code === 'EPIPE';
  const problem = lost ? 'dropped the connection' : 'could not be reached';
  const reason = typeof code === 'string' ? ` (${code})` : '';
  return new ProviderFailure('provider_unreachable', `The provider "${endpoint.id}" ${problem}${reason}.`, {
    retryable: true,
  });
}
