import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  createSecretKey,
  hash,
  randomBytes,
  timingSafeEqual,
  type KeyObject,
} from 'node:crypto';

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** 128 random bits as 32 hex digits. */
export function randomToken(): string {
  return randomBytes(16).toString('hex');
}

export function sha256(content: string | Uint8Array): string {
  return hash('sha256', content, 'base64url');
}

export function sameSecret(given: string, expected: string): boolean {
  return timingSafeEqual(Buffer.from(sha256(given)), Buffer.from(sha256(expected)));
}

/** Encrypts what the store must keep but not show, as nonce, ciphertext and tag in that order. */
export class Vault {
  private readonly sealingKey: KeyObject;
  /** Drawn many at a time: the call costs more than the bytes. */
  private nonces = Buffer.alloc(0);

  constructor(private readonly masterKey: Buffer) {
    this.sealingKey = createSecretKey(this.derive('seal'));
  }

  seal(content: string | Buffer): Buffer {
    if (this.nonces.length === 0) this.nonces = randomBytes(256 * NONCE_BYTES);
    const nonce = this.nonces.subarray(0, NONCE_BYTES);
    this.nonces = this.nonces.subarray(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.sealingKey, nonce);
    const sealed =
      typeof content === 'string' ? cipher.update(content, 'utf8') : cipher.update(content);
    return Buffer.concat([nonce, sealed, cipher.final(), cipher.getAuthTag()]);
  }

  open(sealed: Buffer): string {
    return this.openBytes(sealed).toString('utf8');
  }

  openBytes(sealed: Buffer): Buffer {
    const decipher = createDecipheriv(CIPHER, this.sealingKey, sealed.subarray(0, NONCE_BYTES));
    decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
    const text = decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES));
    return Buffer.concat([text, decipher.final()]);
  }

  /** 32 bytes that only a holder of the key can compute, the same on every replica. */
  derive(purpose: string): Buffer {
    return createHmac('sha256', this.masterKey).update(purpose).digest();
  }
}
