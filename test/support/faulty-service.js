// `hookline serve`, drawing with faulty-thread.js.
import { fileURLToPath } from 'node:url';
import { readSettings } from '../../dist/config/settings.js';
import { ThreadPool } from '../../dist/rendering/thread-pool.js';
import { loadConfig } from '../../dist/service/config-file.js';
import { startService } from '../../dist/service/service.js';

const filename = fileURLToPath(new URL('faulty-thread.js', import.meta.url));
const pool = new ThreadPool({ filename, threads: 1, deadline: 10_000, heapMb: 64 });
await startService({
  settings: readSettings(process.env),
  config: loadConfig(process.env),
  log: console,
  pools: { quick: pool, slow: pool },
});
