import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Storage } from '../config/settings.js';
import { showInstant } from '../formats/alerts/time.js';
import { createLog } from '../runtime/log.js';
import { openDatabase } from '../store/database/open-database.js';
import { SQLITE_FILE } from '../store/database/sqlite.js';
import { storedRefusal } from '../store/sign-in.js';
import { failed, type Finding } from './finding.js';

/** Entra may give a token that Teams refuses, and the server may have other settings than these. */
export async function checkRefusal(storage: Storage): Promise<Finding | undefined> {
  if (!storage.databaseUrl && !existsSync(join(storage.dataDir, SQLITE_FILE))) return undefined;
  const database = await openDatabase(storage, createLog('silent'));
  const refusal = await storedRefusal(database.sql).finally(() => database.close());
  return (
    refusal &&
    failed(
      `The server was refused at ${showInstant(refusal.at)}. ${refusal.reason} Restart it with the right settings; this clears once a message is posted.`,
    )
  );
}
