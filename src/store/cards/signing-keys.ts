import type { JWK } from 'jose';
import { insertNew, rowsOf } from '../database/rows.js';
import { Repository } from '../repository.js';

/** The private keys that sign button tokens: one for each period of time. */
export class SigningKeyStore extends Repository {
  async get(period: number): Promise<JWK | undefined> {
    const row = await rowsOf(this.sql, 'signing_keys', { period }).select('jwk').executeTakeFirst();
    return row && (JSON.parse(this.vault.open(row.jwk)) as JWK);
  }

  /** Stores a key and returns it. If another replica stored one first, returns that key instead. */
  async add(period: number, key: JWK): Promise<JWK> {
    await insertNew(this.sql, 'signing_keys', {
      period,
      jwk: this.vault.seal(JSON.stringify(key)),
    });
    await this.sql
      .deleteFrom('signing_keys')
      .where('period', '<', period - 2)
      .execute();
    return (await this.get(period)) ?? key;
  }
}
