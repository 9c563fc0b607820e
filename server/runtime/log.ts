import { type DestinationStream, type Logger, pino } from 'pino';
import { invalidSetting } from './settings.ts';

const LEVELS = ['debug', 'info', 'warn', 'error', 'silent'];
const SECRET_FIELDS = ['authorization', 'password', 'secret', 'token', 'api_key', 'apiKey', 'transcript'];

/** Leaves out an error's other fields: those of a database or an HTTP client can hold rows and headers. */
function describeError(error: unknown, depth = 0): unknown {
  if (!(error instanceof Error)) return { type: typeof error };
  const { name, message, stack, code, cause } = error as Error & { code?: unknown };
  return {
    type: name,
    code,
    message,
    stack,
    cause: cause && depth < 3 ? describeError(cause, depth + 1) : undefined,
  };
}

/** JSON lines, on standard error unless told otherwise. */
export function createLog(level: string, destination: DestinationStream = process.stderr): Logger {
  if (!LEVELS.includes(level)) throw invalidSetting(`TABLEREAD_LOG_LEVEL is one of ${LEVELS.join(', ')}.`);
  return pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: (error) => describeError(error) },
      redact: SECRET_FIELDS.flatMap((field) => [field, `*.${field}`]),
    },
    destination,
  );
}
