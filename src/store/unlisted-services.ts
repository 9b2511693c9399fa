import { getJsonProperty, setProperty } from './database/properties.js';
import type { Sql } from './database/tables.js';

const PROPERTY = 'unlisted services';
const MOST_KEPT = 10;

/** The latest service URL origins that Hookline did not trust, kept for the doctor to list. */
export class UnlistedServices {
  constructor(private readonly sql: Sql) {}

  async add(origin: string): Promise<void> {
    const others = (await this.list()).filter((known) => known !== origin);
    await setProperty(this.sql, PROPERTY, JSON.stringify([...others, origin].slice(-MOST_KEPT)));
  }

  async list(): Promise<string[]> {
    return (await getJsonProperty<string[]>(this.sql, PROPERTY)) ?? [];
  }
}
