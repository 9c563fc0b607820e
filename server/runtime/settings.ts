import { TablereadError } from './errors.ts';

export type Env = Record<string, string | undefined>;

export function invalidSetting(message: string): TablereadError {
  return new TablereadError('invalid_setting', message);
}

/** Undefined when the variable is unset or empty. */
export function countSetting(env: Env, name: string): number | undefined {
  const text = env[name]?.trim();
  if (!text) return undefined;
  if (!/^\d+$/.test(text)) throw invalidSetting(`${name} must be a whole number, not "${text}".`);
  return Number(text);
}

export function flagSetting(env: Env, name: string): boolean {
  return /^(1|true|yes)$/i.test(env[name]?.trim() ?? '');
}

/** A list of `https://host[:port]`, separated by commas. */
export function originsSetting(env: Env, name: string): string[] {
  return (env[name] ?? '')
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((text) => {
      const url = URL.canParse(text) ? new URL(text) : undefined;
      if (url && /^https?:$/.test(url.protocol) && url.pathname === '/') return url.origin;
      throw invalidSetting(`${name} takes addresses like https://example.com, with no path, not "${text}".`);
    });
}
