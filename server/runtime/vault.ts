/** Encrypts secrets for storage. */
export interface Vault {
  seal(secret: string): string;
  open(sealed: string): string;
}
