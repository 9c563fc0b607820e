import type { CallOptions, Provider } from '../call.ts';

export interface Embedder extends Provider {
  /** How much of a match's score may rest on these vectors and not on wording, if that has been measured. */
  readonly meaningShare?: number;
  /** One vector of unit length for each text. */
  embed(texts: readonly string[], options: CallOptions): Promise<Float32Array[]>;
  /** The same for a character's own texts, whose vectors are stored for every node and the next start. */
  embedAndKeep?: Embedder['embed'];
}
