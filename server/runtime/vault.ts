import { createCipheriv, createDecipheriv, createHmac, randomBytes } from 'node:crypto';
import { TablereadError } from './errors.ts';

/** Encrypts secrets for storage. */
export interface Vault {
  seal(secret: string): string;
  /** Throws `secret_unreadable` for what another key sealed, or what was altered. */
  open(sealed: string): string;
}

const IV_BYTES = 12;
const TAG_BYTES = 16;

/** An independent 32-byte key for each purpose. */
export function deriveKey(root: Uint8Array | string, purpose: string): Buffer {
  return createHmac('sha256', root).update(purpose).digest();
}

/** AES-256-GCM, with a key of 32 bytes. */
export function createVault(key: Uint8Array): Vault {
  return {
    seal(secret) {
      const iv = randomBytes(IV_BYTES);
      const cipher = createCipheriv('aes-256-gcm', key, iv);
      const text = Buffer.concat([cipher.update(secret), cipher.final()]);
      return Buffer.concat([iv, cipher.getAuthTag(), text]).toString('base64url');
    },
    open(sealed) {
      try {
        const bytes = Buffer.from(sealed, 'base64url');
        const iv = bytes.subarray(0, IV_BYTES);
        const decipher = createDecipheriv('aes-256-gcm', key, iv, { authTagLength: TAG_BYTES });
        decipher.setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
        return Buffer.concat([
          decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES)),
          decipher.final(),
        ]).toString();
      } catch (cause) {
        const message = "A stored key was encrypted with another server's secret. Enter it again.";
        throw new TablereadError('secret_unreadable', message, { status: 500, cause });
      }
    },
  };
}

export function tryOpen(vault: Vault, sealed: string): string | undefined {
  try {
    return vault.open(sealed);
  } catch {
    return undefined;
  }
}
