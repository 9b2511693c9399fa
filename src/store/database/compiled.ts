import { CompiledQuery, type Compilable } from 'kysely';
import { inChunks } from './batched.js';
import { LONGEST_PLAIN_LIST } from './long-lists.js';
import type { Sql } from './tables.js';

/** A prepared statement takes memory in each connection, and planning costs a large batch little. */
const MOST_PREPARED_ROWS = 32;
/**
 * The name of each query's prepared statement on PostgreSQL, by the query's SQL. Other queries are planned
 * each time, because a plan that was made while `messages` was empty would scan a whole backlog.
 */
export const preparedNames = new Map<string, string>();

/**
 * A query on the hot path, whose SQL depends only on the number of inputs. Kysely takes longer to
 * build such a query than the database takes to run it, so the SQL is cached for each number.
 * The query must bind the values of each input in their order, and nothing else. PostgreSQL keeps
 * the query's plan, so the query must not search a table that can grow suddenly.
 */
export class CompiledByCount<Input extends string | object, Row> {
  /** Keyed by dialect and count, because one process may have databases of both engines open. */
  private readonly compiled = new Map<string, CompiledQuery>();

  constructor(private readonly build: (sql: Sql, inputs: Input[]) => Compilable<Row>) {}

  /** Splits a long list over several statements, which bounds both the parameters and the cache. */
  async execute(sql: Sql, inputs: Input[]): Promise<Row[]> {
    const rows: Row[] = [];
    for (const chunk of inChunks(inputs, LONGEST_PLAIN_LIST))
      rows.push(...(await this.executeOnce(sql, chunk)));
    return rows;
  }

  private async executeOnce(sql: Sql, inputs: Input[]): Promise<Row[]> {
    const key = sql.getExecutor().adapter.constructor.name + String(inputs.length);
    let query = this.compiled.get(key);
    if (!query) {
      // Only the SQL text is cached, because the query's syntax tree holds this caller's data.
      query = CompiledQuery.raw(this.build(sql, inputs).compile().sql);
      this.compiled.set(key, query);
      if (inputs.length <= MOST_PREPARED_ROWS && !preparedNames.has(query.sql))
        preparedNames.set(query.sql, `hookline_${preparedNames.size}`);
    }
    const values = inputs.map((input) =>
      typeof input === 'string' ? input : Object.values(input),
    );
    const parameters = ([] as unknown[]).concat(...values);
    return (await sql.executeQuery<Row>({ ...query, parameters })).rows;
  }
}
