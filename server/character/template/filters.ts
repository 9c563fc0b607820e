type Filter = (value: unknown, ...rest: unknown[]) => unknown;

const isMap = (value: unknown): value is Map<string, unknown> => value instanceof Map;

/** Lines up positional and keyword arguments. Keywords arrive as a trailing map. */
function named(rest: unknown[], ...names: string[]): unknown[] {
  const last = rest.at(-1);
  const positional = isMap(last) ? rest.slice(0, -1) : rest;
  return names.map((name, i) => positional[i] ?? (isMap(last) ? last.get(name) : undefined));
}

/** Python's `str` for the values that differ from JavaScript's. */
function text(value: unknown): string {
  if (value === null || value === undefined) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  return typeof value === 'object' ? toJson(value, undefined, '') : String(value);
}

/** As `json.dumps` with sorted keys, then made safe for HTML, which is what Jinja2 does. */
function toJson(value: unknown, indent: string | undefined, margin: string): string {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null)
    return JSON.stringify(value ?? null).replace(
      /[<>&'\u007f-\uffff]/g,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  const inner = margin + (indent ?? '');
  const parts = Array.isArray(value)
    ? value.map((item) => toJson(item, indent, inner))
    : (isMap(value) ? [...value] : Object.entries(value))
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([key, item]) => `${toJson(String(key), indent, inner)}: ${toJson(item, indent, inner)}`);
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  if (indent === undefined || parts.length === 0) return open + parts.join(', ') + close;
  return `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${margin}${close}`;
}

/** Jinja2 filters that MiniJinja lacks, or renders differently. */
export const JINJA2_FILTERS: Record<string, Filter> = {
  tojson(value, ...rest) {
    const [indent] = named(rest, 'indent');
    return toJson(value, indent === undefined ? undefined : ' '.repeat(Math.min(16, Number(indent))), '');
  },
  join(value, ...rest) {
    const [separator = '', attribute] = named(rest, 'd', 'attribute');
    const items = isMap(value) ? [...value.keys()] : Array.from((value ?? []) as Iterable<unknown>);
    if (items.length * String(separator).length > 1_000_000) throw new Error('join gives too much text');
    const pick = (item: unknown): unknown =>
      attribute !== undefined && isMap(item) ? item.get(String(attribute)) : item;
    return items.map((item) => text(pick(item))).join(String(separator));
  },
  truncate(value, ...rest) {
    const [length = 255, killWords, end = '...', leeway = 5] = named(
      rest,
      'length',
      'killwords',
      'end',
      'leeway',
    );
    const whole = text(value);
    if (whole.length <= Number(length) + Number(leeway)) return whole;
    const cut = whole.slice(0, Math.max(0, Number(length) - String(end).length));
    return (killWords || !cut.includes(' ') ? cut : cut.slice(0, cut.lastIndexOf(' '))) + String(end);
  },
  format(value, ...rest) {
    return text(value).replace(/%(?:\.(\d\d?))?([sdf%])/g, (_, digits: string | undefined, kind: string) => {
      if (kind === '%') return '%';
      const next = rest.shift();
      if (kind === 's') return text(next);
      return kind === 'd' ? String(Math.trunc(Number(next))) : Number(next).toFixed(Number(digits ?? 6));
    });
  },
  wordcount: (value) => text(value).match(/[\p{L}\p{N}_]+/gu)?.length ?? 0,
};
