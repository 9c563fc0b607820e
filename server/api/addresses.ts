import type { HttpBindings } from '@hono/node-server';
import type { Context } from 'hono';
import { type Env, flagSetting, originsSetting } from '../runtime/settings.ts';

/** The last entry is the one that our own proxy wrote. */
function forwarded(c: Context, env: Env, header: string): string | undefined {
  if (!flagSetting(env, 'TABLEREAD_TRUST_PROXY')) return undefined;
  return c.req.header(header)?.split(',').at(-1)?.trim() || undefined;
}

export function clientAddress(c: Context, env: Env): string {
  const { incoming } = (c.env ?? {}) as Partial<HttpBindings>;
  return forwarded(c, env, 'x-forwarded-for') ?? incoming?.socket.remoteAddress ?? 'unknown';
}

/** Where other people reach this server: as configured, or else as this caller did. */
export function publicOrigin(c: Context, env: Env): string {
  const [configured] = originsSetting(env, 'TABLEREAD_PUBLIC_URL');
  if (configured) return configured;
  const url = new URL(c.req.url);
  // This header is taken on trust: it shapes only the link that its own sender is shown.
  return c.req.header('x-forwarded-proto') === 'https' ? `https://${url.host}` : url.origin;
}

/** Why a demo link at this origin cannot work for other people. */
export function shareWarning(origin: string): string | null {
  const { hostname, protocol } = new URL(origin);
  if (/^(.+\.)?localhost$|^127\.[\d.]+$|^0\.0\.0\.0$|^\[::1?\]$/.test(hostname)) {
    return 'This link works only on this computer. To share it, serve Tableread over HTTPS at an address that others can reach (--host with --tls-cert and --tls-key, or --public-url behind a proxy).';
  }
  if (protocol !== 'https:') {
    return 'Visitors can type but not speak: browsers allow the microphone only over HTTPS. Start Tableread with --tls-cert and --tls-key, or with --public-url behind a proxy.';
  }
  return null;
}
