import { useCallback, useEffect, useState } from 'react';
import { api } from './client.ts';

export interface Resource<T> {
  /** Kept during a reload, and dropped when the path changes. */
  data: T | undefined;
  error: Error | undefined;
  loading: boolean;
  reload(): void;
}

const mounted = new Set<{ path: string; load(): void }>();

/** Reloads every mounted resource whose path starts with `prefix`. Call it after a change. */
export function invalidate(prefix: string): void {
  for (const { path, load } of mounted) if (path.startsWith(prefix)) load();
}

/** GETs JSON. A null path loads nothing. */
export function useResource<T>(path: string | null): Resource<T> {
  const [result, setResult] = useState<{ path: string; data?: T; error?: Error }>();

  useEffect(() => {
    if (path === null) return;
    let latest = 0;
    const load = (): void => {
      const mine = ++latest;
      api.get<T>(path).then(
        (data) => mine === latest && setResult({ path, data }),
        (error: Error) =>
          mine === latest &&
          setResult((old) => ({ path, error, data: old?.path === path ? old.data : undefined })),
      );
    };
    const entry = { path, load };
    mounted.add(entry);
    load();
    return () => {
      latest++;
      mounted.delete(entry);
      setResult(undefined);
    };
  }, [path]);

  const reload = useCallback(() => {
    for (const entry of mounted) if (entry.path === path) entry.load();
  }, [path]);
  const current = result?.path === path ? result : undefined;
  return { data: current?.data, error: current?.error, loading: path !== null && !current, reload };
}
