import { tagsOf } from './tags.ts';

const LITERALS = /^(true|false|none|loop|not|and|or|in|is|if|else|filter|varargs|kwargs)$/i;
/** A name or dotted path that feeds a filter other than `default`, or stands beside `~`. */
const OPERAND =
  /(?<![\w.]|\|\s{0,4}|\bis\s{1,4}(?:not\s{1,4})?)([a-z_][\w.]*)(?=\s*(?:~|\|(?!\s*(?:default|d)\b)))|(?<=~\s{0,4})([a-z_][\w.]*)(?![\w.]|\s*[(|[])/gi;

function isMissing(path: string, scope: Record<string, unknown>): boolean {
  const step = (value: unknown, key: string): unknown =>
    (value as Record<string, unknown> | undefined)?.[key];
  return path.split('.').reduce(step, scope) === undefined;
}

/**
 * Strict Jinja2 refuses `missing | upper` and `"a" ~ missing`; MiniJinja reads both as empty. Indexing the missing
 * name makes it refuse too, and only if that part of the template runs, so `is defined` still guards it.
 */
export function exposeUndefined(source: string, scope: Record<string, unknown>): string {
  if (!/[|~]/.test(source)) return source;
  const tags = [...tagsOf(source)];
  const binding = /^\{%[-+]?\s*(?:for\s(.*?)\sin\s|set\s([^=]*)|(?:macro|with|call)\b(.*))/s;
  const bound = new Set(
    tags.flatMap(({ code }) => binding.exec(code)?.slice(1).join(' ').match(/\w+/g) ?? []),
  );
  const ends = tags.flatMap(({ code, offset }) =>
    Array.from(code.matchAll(OPERAND)).flatMap(({ 0: path, index }) => {
      const root = path.split('.')[0] ?? '';
      return LITERALS.test(root) || bound.has(root) || !isMissing(path, scope)
        ? []
        : offset + index + path.length;
    }),
  );
  return ends.reduceRight((text, end) => `${text.slice(0, end)}[0]${text.slice(end)}`, source);
}
