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
import { HooklineError } from './errors.js';

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
/** A header is this mark and a key's id. Six bytes each, so that they show in base64 too. */
const MARK = Buffer.from('hlsealed', 'base64');
const ID_BYTES = 6;
const HEADER_BYTES = MARK.length + ID_BYTES;
const SEALED_LINE = /^hlsealed[A-Za-z0-9+/]{46,}={0,2}$/;
const DAMAGED = '(This text is damaged.)';

/** Sealed lines in base64. Rows from before text was sealed hold it in the clear until they are swept. */
export type SealedText = string & { readonly isSealed: true };

/** Another replica has a key that this one lacks. The row is sound, so its work must wait. */
export class UnknownKey extends HooklineError {
  constructor() {
    super(
      'unavailable',
      'This was stored with a key that this replica lacks. Add the new key to HOOKLINE_OLD_SECRET_KEYS, and restart it.',
    );
  }
}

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

/** Encrypts what the store must keep but not show, as header, nonce, ciphertext and tag in that order. */
export class Vault {
  /** Of the key that seals. It gives nothing away. */
  readonly keyId: string;
  /** What everything that it seals begins with. */
  readonly header: Buffer;
  private readonly sealingKey: KeyObject;
  private readonly openingKeys: Map<string, KeyObject>;
  private readonly retiredIds = new Set<string>();
  /** Drawn many at a time: the call costs more than the bytes. */
  private nonces = Buffer.alloc(0);

  constructor(
    private readonly masterKey: Buffer,
    private readonly oldKeys: Buffer[] = [],
  ) {
    this.keyId = idOf(masterKey);
    this.header = Buffer.concat([MARK, Buffer.from(this.keyId, 'hex')]);
    this.sealingKey = sealingKeyOf(masterKey);
    this.openingKeys = new Map(
      [masterKey, ...oldKeys].map((key) => [idOf(key), sealingKeyOf(key)]),
    );
  }

  get hasOldKeys(): boolean {
    return this.openingKeys.size > 1;
  }

  has(keyId: string): boolean {
    return this.openingKeys.has(keyId);
  }

  /** What a rekey has left under this key is damaged, and not worth waiting for. */
  noteRetired(keyId: string): void {
    this.retiredIds.add(keyId);
  }

  seal(content: string | Buffer): Buffer {
    if (this.nonces.length === 0) this.nonces = randomBytes(256 * NONCE_BYTES);
    const nonce = this.nonces.subarray(0, NONCE_BYTES);
    this.nonces = this.nonces.subarray(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.sealingKey, nonce);
    const sealed =
      typeof content === 'string' ? cipher.update(content, 'utf8') : cipher.update(content);
    return Buffer.concat([this.header, nonce, sealed, cipher.final(), cipher.getAuthTag()]);
  }

  sealText(text: string): SealedText {
    return this.seal(text).toString('base64') as SealedText;
  }

  open(sealed: Buffer): string {
    return this.openBytes(sealed).toString('utf8');
  }

  openBytes(sealed: Buffer): Buffer {
    this.checkKeyOf(sealed);
    const id = keyIdIn(sealed);
    const body = id ? sealed.subarray(HEADER_BYTES) : sealed;
    // What an earlier release sealed has no header, and may be any key's.
    for (const [candidate, key] of this.openingKeys) {
      const content = candidate === (id ?? candidate) && decrypt(key, body);
      if (content) return content;
    }
    throw new Error('The stored data is damaged: no key opens it.');
  }

  /** Line by line, so that a query can append to a text. */
  openText(text: SealedText): string {
    const open = (line: string): string =>
      SEALED_LINE.test(line) ? this.open(Buffer.from(line, 'base64')) : line;
    return text.split('\n').map(open).join('\n');
  }

  /** For text that is only shown, whose damage must not hide the rest of its row. */
  readText(text: SealedText): string {
    return unlessDamaged(() => this.openText(text)) ?? DAMAGED;
  }

  /** Throws `UnknownKey`, without the cost of opening it. */
  checkKeyOf(sealed: Buffer): void {
    const id = keyIdIn(sealed);
    if (id && !this.has(id) && !this.retiredIds.has(id)) throw new UnknownKey();
  }

  /** 32 bytes that only a holder of the key can compute. They change with it, so nothing stored may rest on them. */
  derive(purpose: string): Buffer {
    return hmac(this.masterKey, purpose);
  }

  /** What `derive` gives on replicas that seal with one of the other keys. */
  deriveOld(purpose: string): Buffer[] {
    return this.oldKeys.map((key) => hmac(key, purpose));
  }
}

/** Undefined for a damaged row. One that needs a newer key still throws. */
export function unlessDamaged<Value>(open: () => Value): Value | undefined {
  try {
    return open();
  } catch (error) {
    if (error instanceof UnknownKey) throw error;
    return undefined;
  }
}

export function hmac(key: Buffer, content: string): Buffer {
  return createHmac('sha256', key).update(content).digest();
}

function idOf(masterKey: Buffer): string {
  return hmac(masterKey, 'fingerprint').toString('hex', 0, ID_BYTES);
}

function sealingKeyOf(masterKey: Buffer): KeyObject {
  return createSecretKey(hmac(masterKey, 'seal'));
}

function keyIdIn(sealed: Buffer): string | undefined {
  const isMarked = MARK.equals(sealed.subarray(0, MARK.length));
  return isMarked ? sealed.toString('hex', MARK.length, HEADER_BYTES) : undefined;
}

function decrypt(key: KeyObject, body: Buffer): Buffer | undefined {
  return unlessDamaged(() => {
    const nonce = body.subarray(0, NONCE_BYTES);
    const decipher = createDecipheriv(CIPHER, key, nonce, { authTagLength: TAG_BYTES });
    decipher.setAuthTag(body.subarray(-TAG_BYTES));
    const content = decipher.update(body.subarray(NONCE_BYTES, -TAG_BYTES));
    return Buffer.concat([content, decipher.final()]);
  });
}
