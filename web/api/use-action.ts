import { useState } from 'react';

export interface Action<Args extends unknown[]> {
  /** Never rejects: a failure becomes `error`. */
  run(...args: Args): Promise<void>;
  busy: boolean;
  error: Error | undefined;
}

/** The busy and error state of a button or a form. */
export function useAction<Args extends unknown[]>(work: (...args: Args) => Promise<unknown>): Action<Args> {
  const [state, setState] = useState<{ busy: boolean; error?: Error }>({ busy: false });
  const run = async (...args: Args): Promise<void> => {
    setState({ busy: true });
    try {
      await work(...args);
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, error: error instanceof Error ? error : new Error(String(error)) });
    }
  };
  return { run, busy: state.busy, error: state.error };
}
