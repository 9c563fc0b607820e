/** Short-lived values that can be used once across all nodes: single-use tokens and nonces. */
export interface TicketStore {
  /** False when a live ticket with this id exists. */
  put(kind: string, id: string, value: unknown, ttlMs: number): Promise<boolean>;
  has(kind: string, id: string): Promise<boolean>;
  /** Returns the value and removes it, atomically. */
  take<T>(kind: string, id: string): Promise<T | undefined>;
}
