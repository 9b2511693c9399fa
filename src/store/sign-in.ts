import type { Clock } from '../runtime/clock.js';
import { deleteProperty, getJsonProperty, setProperty } from './database/properties.js';
import type { Sql } from './database/tables.js';

const PROPERTY = 'refused credentials';

/** The latest refusal of the bot's credentials. */
export interface SignInRefusal {
  at: number;
  /** The cause and how to fix it. The text holds no secret. */
  reason: string;
}

/** Whether Teams accepts the bot's credentials, as last seen by any replica. */
export class SignIn {
  private unsaved: { at: number; reason: string | undefined } | undefined;

  constructor(
    private readonly sql: Sql,
    private readonly clock: Clock,
  ) {}

  /** Records a refusal, or with no reason a success. Every send calls this, so only `save` writes. */
  note(reason: string | undefined): void {
    this.unsaved = { at: this.clock.now(), reason };
  }

  async save(): Promise<void> {
    const seen = this.unsaved;
    if (!seen) return;
    if (seen.reason !== undefined) await setProperty(this.sql, PROPERTY, JSON.stringify(seen));
    else if (await storedRefusal(this.sql)) await deleteProperty(this.sql, PROPERTY);
    if (this.unsaved === seen) this.unsaved = undefined;
  }

  async refusal(): Promise<SignInRefusal | undefined> {
    if (!this.unsaved) return storedRefusal(this.sql);
    const { at, reason } = this.unsaved;
    return reason === undefined ? undefined : { at, reason };
  }
}

export function storedRefusal(sql: Sql): Promise<SignInRefusal | undefined> {
  return getJsonProperty(sql, PROPERTY);
}
