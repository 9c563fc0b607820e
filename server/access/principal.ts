/** Who is calling. */
export interface Principal {
  role: 'admin' | 'designer' | 'visitor';
  /** Owns this caller's conversations. Each visitor has one of their own. */
  account: string;
  /** For protocols that cannot name a character. */
  defaultCharacterId?: string;
  /** Set for a visitor. */
  shareId?: string;
  /** Set for a short-lived token that may only talk: whatever its issuer attached. */
  grant?: Record<string, unknown>;
}
