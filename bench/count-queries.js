// Loaded into a server with --import. On SIGUSR2 it prints how many queries the server has made.
// A transaction's `begin` and `commit` do not pass through the executor, so they are not counted.
import { DefaultQueryExecutor } from 'kysely';

const { executeQuery } = DefaultQueryExecutor.prototype;
let queries = 0;

DefaultQueryExecutor.prototype.executeQuery = function (...args) {
  queries++;
  return executeQuery.apply(this, args);
};
process.on('SIGUSR2', () => console.log(JSON.stringify({ queries })));
