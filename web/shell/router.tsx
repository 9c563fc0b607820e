import type { ComponentProps, MouseEvent, ReactNode } from 'react';
import { create } from 'zustand';

interface Route {
  path: string;
  query: URLSearchParams;
}

const readRoute = (): Route => ({ path: location.pathname, query: new URLSearchParams(location.search) });

export const useRoute = create<Route>(readRoute);
addEventListener('popstate', () => useRoute.setState(readRoute()));

/** The selected character travels with every link that names none. */
function resolve(to: string, characterId: string | null): string {
  const url = new URL(to, location.href);
  if (characterId && !url.searchParams.has('character')) url.searchParams.set('character', characterId);
  return url.pathname + url.search;
}

function go(url: string, replace: boolean): void {
  history[replace ? 'replaceState' : 'pushState'](null, '', url);
  useRoute.setState(readRoute());
}

export function navigate(to: string, { replace = false } = {}): void {
  go(resolve(to, useRoute.getState().query.get('character')), replace);
}

/** Changes one query parameter in place. Null removes it. */
export function setQuery(name: string, value: string | null, { replace = true } = {}): void {
  const url = new URL(location.href);
  if (value === null) url.searchParams.delete(name);
  else url.searchParams.set(name, value);
  go(url.pathname + url.search, replace);
}

export function useCharacterId(): string | null {
  return useRoute((route) => route.query.get('character'));
}

export function selectCharacter(id: string | null, { replace = false } = {}): void {
  setQuery('character', id, { replace });
}

export function Link({ to, ...rest }: ComponentProps<'a'> & { to: string }): ReactNode {
  const follow = (event: MouseEvent): void => {
    if (event.metaKey || event.ctrlKey || event.shiftKey) return;
    event.preventDefault();
    navigate(to);
  };
  return <a href={resolve(to, useCharacterId())} onClick={follow} {...rest} />;
}
