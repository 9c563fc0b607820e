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
