import { calculateJwkThumbprint, exportJWK, generateKeyPair, SignJWT, type JWK } from 'jose';
import { DAY, SECOND, type Clock } from '../runtime/clock.js';
import type { SigningKeyStore } from '../store/cards/signing-keys.js';
import { JWKS_PATH, TOKEN_ALGORITHM, type ActionClaims } from './token-claims.js';

const LIFETIME_SECONDS = 300;
/** Keys rotate this often. The time alone picks the key, so replicas need not coordinate. */
const KEY_PERIOD = 30 * DAY;

/** Signs the tokens that tell a button's target who clicked. */
export class TokenIssuer {
  private readonly making = new Map<number, Promise<JWK>>();

  constructor(
    private readonly issuer: string,
    private readonly keys: SigningKeyStore,
    private readonly clock: Clock,
  ) {}

  get metadata(): object {
    return {
      issuer: this.issuer,
      jwks_uri: this.issuer + JWKS_PATH,
      id_token_signing_alg_values_supported: [TOKEN_ALGORITHM],
      response_types_supported: ['id_token'],
      subject_types_supported: ['public'],
    };
  }

  /** Returns the current key, the previous one, and the next one, so that caches have it in time. */
  async publicKeys(): Promise<JWK[]> {
    const { period } = this;
    const keys = await Promise.all([
      this.keyOf(period),
      this.keyOf(period + 1),
      this.keys.get(period - 1),
    ]);
    return keys.flatMap((key) =>
      key
        ? { kty: key.kty, use: 'sig', alg: TOKEN_ALGORITHM, kid: key.kid, n: key.n, e: key.e }
        : [],
    );
  }

  async sign(claims: Omit<ActionClaims, 'iss' | 'iat' | 'nbf' | 'exp'>): Promise<string> {
    const key = await this.keyOf(this.period);
    const now = Math.floor(this.clock.now() / SECOND);
    return new SignJWT({
      ...claims,
      iss: this.issuer,
      iat: now,
      nbf: now,
      exp: now + LIFETIME_SECONDS,
    })
      .setProtectedHeader({ alg: TOKEN_ALGORITHM, typ: 'JWT', kid: key.kid })
      .sign(key);
  }

  private get period(): number {
    return Math.floor(this.clock.now() / KEY_PERIOD);
  }

  private async keyOf(period: number): Promise<JWK> {
    const stored = await this.keys.get(period);
    if (stored) return stored;
    const made =
      this.making.get(period) ?? this.make(period).finally(() => this.making.delete(period));
    this.making.set(period, made);
    return made;
  }

  private async make(period: number): Promise<JWK> {
    const { privateKey } = await generateKeyPair(TOKEN_ALGORITHM, { extractable: true });
    const key = await exportJWK(privateKey);
    return this.keys.add(period, { ...key, kid: await calculateJwkThumbprint(key) });
  }
}
