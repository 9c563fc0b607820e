import { useEffect, useEffectEvent, useState } from 'react';

const PAUSE_MS = 200;

/**
 * Asks the server after each pause in typing. `question` is any JSON value that changes when the answer may;
 * null asks nothing. The last answer stays until the next arrives.
 */
export function useLiveQuery<T>(
  question: unknown,
  ask: (signal: AbortSignal) => Promise<T>,
): { data?: T; error?: Error } {
  const [result, setResult] = useState<{ data?: T; error?: Error }>({});
  const key = question === null ? null : JSON.stringify(question);
  const run = useEffectEvent((signal: AbortSignal) =>
    ask(signal).then(
      (data) => signal.aborted || setResult({ data }),
      (error: Error) => signal.aborted || setResult({ error }),
    ),
  );

  useEffect(() => {
    if (key === null) return setResult({});
    const asking = new AbortController();
    const timer = setTimeout(() => run(asking.signal), PAUSE_MS);
    return () => {
      clearTimeout(timer);
      asking.abort();
    };
  }, [key]);

  return result;
}
