import { TablereadError } from '../runtime/errors.ts';
import type { Provider } from './call.ts';

/** `pt` for `pt-BR` and for `PT_BR`. Undefined when the language is left to the engine. */
export function primaryLanguage(tag: string | undefined): string | undefined {
  const primary = tag?.trim().split(/[-_]/)[0]?.toLowerCase();
  return primary && primary !== 'auto' ? primary : undefined;
}

/** `Spanish` for `es`. A tag that names no known language stays as it is. */
function languageName(tag: string): string {
  try {
    return new Intl.DisplayNames('en', { type: 'language' }).of(tag) ?? tag;
  } catch {
    return tag.slice(0, 40);
  }
}

/** Says why an engine cannot handle a language. Undefined when it can. */
export function languageProblem(
  { name, languages }: Pick<Provider, 'name' | 'languages'>,
  tag: string | undefined,
): string | undefined {
  const language = primaryLanguage(tag);
  if (!language || !languages) return undefined;
  // `eng` and `English` are seen in place of `en`.
  const wanted = languageName(language).toLowerCase();
  if (languages.some((known) => languageName(known).toLowerCase() === wanted)) return undefined;
  const known =
    languages.length > 6 ? `${languages.length} languages` : languages.map(languageName).join(', ');
  return `${name} handles ${known}, but not ${languageName(language)} ("${tag?.slice(0, 40)}").`;
}

export function requireLanguage(engine: Pick<Provider, 'name' | 'languages'>, tag: string | undefined): void {
  const problem = languageProblem(engine, tag);
  if (problem) throw new TablereadError('unsupported_language', problem, { param: 'language' });
}
