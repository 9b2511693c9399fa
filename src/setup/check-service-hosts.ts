import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Settings } from '../config/settings.js';
import { createLog } from '../runtime/log.js';
import { openDatabase } from '../store/database/open-database.js';
import { SQLITE_FILE } from '../store/database/sqlite.js';
import { UnlistedServices } from '../store/unlisted-services.js';
import { trustServiceUrls } from '../teams/service-urls.js';
import { failed, ok, skipped, type Finding } from './finding.js';

/** Names the hosts that Teams has called the server from, and that these settings do not trust. */
export async function checkServiceHosts(settings: Settings): Promise<Finding> {
  if (!settings.bot) return skipped('With no bot, Teams calls from none.');
  // What is wrong with the database has its own line.
  const refused = await refusedOrigins(settings).catch(() => undefined);
  if (!refused) return skipped('The server’s database does not say which have called.');

  const isTrusted = trustServiceUrls(settings.serviceUrls);
  const unlisted = refused.filter((origin) => !isTrusted(origin));
  return unlisted.length > 0
    ? failed(
        `Teams called from ${unlisted.join(', ')} and was refused. Add what is Microsoft’s to HOOKLINE_SERVICE_URLS, and restart.`,
      )
    : ok('Teams has called from none that is not trusted.');
}

async function refusedOrigins(settings: Settings): Promise<string[] | undefined> {
  if (!settings.databaseUrl && !existsSync(join(settings.dataDir, SQLITE_FILE))) return undefined;
  const database = await openDatabase(settings, createLog('silent'));
  return new UnlistedServices(database.sql).list().finally(() => database.close());
}
