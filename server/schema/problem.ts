/** A fault in something a user wrote. Lines and columns count from 1. */
export interface Problem {
  severity: 'error' | 'warning';
  message: string;
  line: number;
  column: number;
  end_line?: number;
  end_column?: number;
  /** The character field whose text the position refers to, such as `goals` or `prompt`. */
  field?: string;
  /** Replaces the marked range. */
  fix?: { title: string; text: string };
}

/** Offsets into a text; `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

export const MAX_PROBLEMS = 200;

/** Collects the problems of one text, turning offsets into lines and columns. */
export interface Reporter {
  error(span: Span, message: string, fix?: Problem['fix']): void;
  warning(span: Span, message: string, fix?: Problem['fix']): void;
  /** True once further errors would be dropped, so that costly checks can stop. */
  readonly full: boolean;
  /** In the order of the text. */
  list(): Problem[];
}

export function createReporter(text: string): Reporter {
  const found = { error: new Map<string, Problem>(), warning: new Map<string, Problem>() };
  let lineStarts: number[] | undefined;

  function position(offset: number): [line: number, column: number] {
    lineStarts ??= [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
    const index = Math.max(
      0,
      lineStarts.findLastIndex((start) => start <= offset),
    );
    return [index + 1, offset - (lineStarts[index] ?? 0) + 1];
  }

  const add =
    (severity: Problem['severity']): Reporter['error'] =>
    (span, message, fix) => {
      if (found[severity].size >= MAX_PROBLEMS) return;
      const [line, column] = position(span.start);
      const [end_line, end_column] = position(span.end);
      const problem = { severity, message, line, column, end_line, end_column, ...(fix && { fix }) };
      found[severity].set(`${span.start} ${message}`, problem);
    };

  return {
    error: add('error'),
    warning: add('warning'),
    get full() {
      return found.error.size >= MAX_PROBLEMS;
    },
    list: () =>
      [...found.error.values(), ...found.warning.values()].sort(
        (a, b) => a.line - b.line || a.column - b.column,
      ),
  };
}

export function hasErrors(problems: readonly Problem[]): boolean {
  return problems.some((problem) => problem.severity === 'error');
}

/** A user's text as a message shows it. */
export function quoted(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 57)}...` : text}"`;
}
