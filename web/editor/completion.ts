export interface Completions {
  /** The text before the cursor that a chosen option replaces. */
  typed: string;
  options: { label: string; detail?: string }[];
}

/** Offers the names that fit at an offset of a text. */
export type Completer = (text: string, offset: number) => Completions | undefined;
