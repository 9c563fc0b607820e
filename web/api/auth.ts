import { create } from 'zustand';
import { ApiError, readJson, request } from './request.ts';

const STORAGE_KEY = 'tableread.token';
/** Tokens last an hour, so a laptop can sleep for most of one and stay signed in. */
const REFRESH_EVERY_MS = 5 * 60_000;

export const useAuth = create<{ token: string | null }>(() => ({ token: localStorage.getItem(STORAGE_KEY) }));

export function setToken(token: string): void {
  localStorage.setItem(STORAGE_KEY, token);
  useAuth.setState({ token });
}

async function keepToken(answer: Response | Promise<Response>): Promise<void> {
  setToken((await readJson<{ access_token: string }>(await answer)).access_token);
}

export function signIn(username: string, password: string): Promise<void> {
  return keepToken(request('/token', { body: new URLSearchParams({ username, password }) }));
}

export function signInWithLink(secret: string): Promise<void> {
  return keepToken(request('/api/signin', { body: { secret } }));
}

export function signOut(): void {
  localStorage.removeItem(STORAGE_KEY);
  useAuth.setState({ token: null });
}

export async function refreshToken(): Promise<void> {
  const { token } = useAuth.getState();
  if (!token) return;
  try {
    const answer = await request('/api/token/refresh', { method: 'POST', token });
    if (useAuth.getState().token === token) await keepToken(answer);
  } catch (error) {
    if (error instanceof ApiError && error.status === 401 && useAuth.getState().token === token) signOut();
  }
}

export function keepSignedIn(): void {
  void refreshToken();
  setInterval(refreshToken, REFRESH_EVERY_MS);
  addEventListener('storage', () => useAuth.setState({ token: localStorage.getItem(STORAGE_KEY) }));
}
