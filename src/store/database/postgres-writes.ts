import { preparedNames } from './compiled.js';

const IS_WRITE = /^\s*(insert|update|delete|with)\b/i;

/** Runs one statement on one connection. */
export type Query = (text: string, parameters: readonly unknown[]) => Promise<{ rows: unknown[] }>;

/**
 * Saves round trips in a transaction. The caller does not wait for `begin`, or for a prepared write
 * that returns no rows. If one of those fails, the next statement that is awaited throws its error.
 */
export function pipelined(query: Query): Query {
  let unanswered: { text: string; answer: Promise<unknown> } | undefined;
  return async (text, parameters) => {
    const earlier = text === 'rollback' ? undefined : unanswered;
    unanswered = undefined;
    const [isPrepared, isWrite] = [preparedNames.has(text), IS_WRITE.test(text)];
    // After a failed `begin`, a write would commit by itself. After a failed write, `commit` would seem to work.
    const mayFollow = earlier?.text === 'begin' ? text.startsWith('select') : isPrepared;
    if (!mayFollow) await earlier?.answer;
    // The earlier error wins, because this statement's own would only say that the transaction is aborted.
    const answer = query(text, parameters).finally(() => earlier?.answer);
    if (text !== 'begin' && !(isPrepared && isWrite && !text.includes(' returning ')))
      return answer;
    unanswered = { text, answer };
    answer.catch(() => undefined);
    return { rows: [] };
  };
}

/**
 * Wraps a lone write in a transaction. A statement that was held up, in the network or behind a
 * lock, still runs after Hookline has timed out and disconnected. With autocommit it could then
 * overwrite later writes. A late `commit` is harmless, because later writes to the same rows wait
 * for its locks.
 */
export function withoutAutocommit(query: Query): Query {
  let isInTransaction = false;
  return async (text, parameters) => {
    if (/^(begin|start transaction)\b/.test(text)) isInTransaction = true;
    else if (text === 'commit' || text === 'rollback') isInTransaction = false;
    if (isInTransaction || !IS_WRITE.test(text)) return query(text, parameters);

    await query('begin', []);
    try {
      const result = await query(text, parameters);
      await query('commit', []);
      return result;
    } catch (error) {
      // If this fails too, the connection is lost, and the server rolls back.
      await query('rollback', []).catch(() => undefined);
      throw error;
    }
  };
}
