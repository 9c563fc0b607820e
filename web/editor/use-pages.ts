import { useState } from 'react';
import { api } from '../api/client.ts';
import { type Resource, useResource } from '../api/use-resource.ts';
import { toastError } from '../ui/index.ts';

/** A list that the server pages with `?before=`. When its first page moves on, the older pages are dropped. */
export function usePages<Page extends { next: number | null }>(
  path: string,
): { first: Resource<Page>; pages: Page[]; loadOlder?(): void } {
  const first = useResource<Page>(path);
  const [older, setOlder] = useState<{ after: string; pages: Page[] }>();
  const after = `${path} ${first.data?.next}`;
  const kept = older?.after === after ? older.pages : [];
  const pages = first.data ? [first.data, ...kept] : [];
  const next = pages.at(-1)?.next;
  const loadOlder = (): void => {
    api
      .get<Page>(`${path}${path.includes('?') ? '&' : '?'}before=${next}`)
      .then((page) => setOlder({ after, pages: [...kept, page] }), toastError);
  };
  return { first, pages, loadOlder: next ? loadOlder : undefined };
}
