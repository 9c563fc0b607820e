import { TablereadError } from './errors.ts';

export type ToWorker =
  { type: 'start'; settings: unknown } | { type: 'job'; name: string; input: unknown } | { type: 'abort' };

export interface SentError {
  message: string;
  stack?: string;
  /** Present when the message is meant for the user. */
  details?: { code: string; status: number; param?: string };
}

/** `done` and `failed` answer `start` as well as a job. */
export type FromWorker =
  | { type: 'chunk'; value: unknown }
  | { type: 'done'; value?: unknown }
  | { type: 'failed'; error: SentError };

export function packError(error: unknown): SentError {
  if (error instanceof TablereadError) {
    return {
      message: error.message,
      details: { code: error.code, status: error.status, param: error.param },
    };
  }
  return error instanceof Error ? { message: error.message, stack: error.stack } : { message: String(error) };
}

export function unpackError({ message, stack, details }: SentError): Error {
  if (details) return new TablereadError(details.code, message, details);
  return Object.assign(new Error(message), stack && { stack });
}
