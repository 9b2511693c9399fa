import { decodeProtectedHeader, jwtVerify, SignJWT } from 'jose';
import { MINUTE, type Clock } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import type { Vault } from '../runtime/secrets.js';
import type { Person } from './managers.js';

const ALGORITHM = 'HS256';
const PURPOSE = 'dialog tokens';
const LIFETIME = 30 * MINUTE;

/** Signs the `manage` dialog's tokens. Each is valid for one person in one space, for 30 minutes. */
export class DialogTokens {
  private readonly key: Buffer;
  /** During a key rotation, another replica may have signed a token with one of these keys. */
  private readonly oldKeys: Buffer[];

  constructor(
    vault: Vault,
    private readonly clock: Clock,
  ) {
    this.key = vault.derive(PURPOSE);
    this.oldKeys = vault.deriveOld(PURPOSE);
  }

  issue(person: Person & { spaceId: string }): Promise<string> {
    return new SignJWT({ person })
      .setProtectedHeader({ alg: ALGORITHM })
      .setExpirationTime(new Date(this.clock.now() + LIFETIME))
      .sign(this.key);
  }

  static looksLike(token: string): boolean {
    try {
      return decodeProtectedHeader(token).alg === ALGORITHM;
    } catch {
      return false;
    }
  }

  async verify(token: string): Promise<Person> {
    try {
      const options = {
        algorithms: [ALGORITHM],
        requiredClaims: ['person'],
        currentDate: new Date(this.clock.now()),
      };
      const tries = [this.key, ...this.oldKeys].map((key) =>
        jwtVerify<{ person: Person }>(token, key, options),
      );
      return (await Promise.any(tries)).payload.person;
    } catch {
      throw new HooklineError(
        'unauthorized',
        'This dialog has expired. Close it and press the button again.',
      );
    }
  }
}
