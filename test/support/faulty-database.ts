import { StoreUnavailable } from '../../src/store/database/database.js';

/**
 * Stands between a service and its real database, on either engine. Each statement's SQL is shown to
 * `fault`, `begin` and `commit` included, which may answer:
 *
 * - `'refused'`: the statement does not run, and the service is told that the database is away;
 * - `'lost'`: the statement runs, and the service is told the same;
 * - an `Error`: the statement does not run, and the service gets that error.
 *
 * `fault` may be async, to hold a statement back. Its second argument has the statement's
 * `parameters`, and the `earlier` statements of its transaction.
 */
export class FaultyDatabase {
  fault = () => undefined;
  #watched = new WeakSet();

  /** Answers so to the next statement that matches. Resolves when that has happened. */
  once(pattern, answer) {
    return this.#onceIf((sql) => pattern.test(sql), answer);
  }

  /** As `once`, for whatever commits the next matching write: itself, or its transaction's `commit`. */
  onceAtCommitOf(pattern, answer) {
    return this.#onceIf(
      (sql, { earlier }) =>
        earlier.length === 0
          ? pattern.test(sql)
          : sql === 'commit' && earlier.some((statement) => pattern.test(statement)),
      answer,
    );
  }

  /** For `ServiceOptions.wrapDialect`. */
  wrapDialect = (dialect) => {
    const driver = dialect.createDriver();
    const acquire = driver.acquireConnection.bind(driver);
    driver.acquireConnection = async () => this.#watch(await acquire());
    return Object.assign(dialect, { createDriver: () => driver });
  };

  #onceIf(matches, answer) {
    return new Promise((resolve) => {
      const before = this.fault;
      this.fault = (sql, context) => {
        if (!matches(sql, context)) return before(sql, context);
        this.fault = before;
        resolve();
        return answer;
      };
    });
  }

  #watch(connection) {
    if (this.#watched.has(connection)) return connection;
    this.#watched.add(connection);
    const execute = connection.executeQuery.bind(connection);
    let earlier = [];
    connection.executeQuery = async (query) => {
      const { parameters } = query;
      // Tests name a statement in the words that both engines share.
      const sql = query.sql.replace(/^insert or rollback/, 'insert');
      // A database rolls back for a client that it has lost, so a rollback cannot fail.
      const answer =
        sql === 'rollback' ? undefined : await this.fault(sql, { parameters, earlier });
      if (answer instanceof Error) throw answer;
      if (answer === 'refused' || (answer && sql === 'begin')) throw away();
      const isOver = sql === 'rollback' && earlier.length === 0;
      const result = isOver ? { rows: [] } : await execute(query);
      if (sql === 'commit' || sql === 'rollback') earlier = [];
      else if (sql === 'begin' || earlier.length > 0) earlier.push(sql);
      if (answer === 'lost') throw away();
      return result;
    };
    return connection;
  }
}

const away = () => new StoreUnavailable(new Error('The database did not answer'));
