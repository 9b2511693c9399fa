import type { Sql } from './database/tables.js';

const PROPERTY = 'unlisted services';
const MOST_KEPT = 10;

/** The latest origins that Teams called from and that were not trusted, for the doctor to name. */
export class UnlistedServices {
  constructor(private readonly sql: Sql) {}

  async add(origin: string): Promise<void> {
    const others = (await this.list()).filter((known) => known !== origin);
    const value = JSON.stringify([...others, origin].slice(-MOST_KEPT));
    await this.sql
      .insertInto('properties')
      .values({ name: PROPERTY, value })
      .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
      .execute();
  }

  async list(): Promise<string[]> {
    const row = await this.sql
      .selectFrom('properties')
      .select('value')
      .where('name', '=', PROPERTY)
      .executeTakeFirst();
    return row ? (JSON.parse(row.value) as string[]) : [];
  }
}
