/** Why the server closed a realtime socket. An `error` event with the details comes first. */
export const CLOSE_CODES = {
  /** The credential is missing, bad, late, expired or revoked. */
  unauthorized: 1008,
  /** The same, on the routes that take the credential in the handshake. */
  invalidApiKey: 3000,
  serverError: 1011,
  shuttingDown: 1012,
  busy: 1013,
  /** The request cannot be met as it stands. */
  refused: 4000,
  /** There is no such character or conversation. */
  notFound: 4004,
  /** Another connection resumed this conversation. */
  takenOver: 4009,
} as const;

/** Whether connecting again with the same request, after a wait, can succeed. */
export function isWorthRetrying(closeCode: number): boolean {
  return closeCode !== 1000 && closeCode !== CLOSE_CODES.unauthorized && closeCode < 3000;
}
