/** An error whose message is written for the user and is safe to send to a client. */
export class TablereadError extends Error {
  /** Stable and snake_case. */
  readonly code: string;
  /** The HTTP status that fits. */
  readonly status: number;
  /** The input at fault. */
  readonly param: string | undefined;

  constructor(
    code: string,
    message: string,
    details: { status?: number; param?: string; cause?: unknown } = {},
  ) {
    super(message, { cause: details.cause });
    this.name = 'TablereadError';
    this.code = code;
    this.status = details.status ?? 400;
    this.param = details.param;
  }
}

/** Hides the message of an unexpected error, which may hold paths or secrets. */
export function toPublicError(error: unknown): TablereadError {
  if (error instanceof TablereadError) return error;
  return new TablereadError('server_error', 'The server hit an unexpected error. Its log has the details.', {
    status: 500,
    cause: error,
  });
}
