import type { Settings } from '../config/settings.js';
import { UnlistedServices } from '../store/unlisted-services.js';
import { trustServiceUrls } from '../teams/service-urls.js';
import { readDatabase } from './check-database.js';
import { failed, ok, skipped, type Finding } from './finding.js';

/** Names the hosts that Teams has called the server from, and that these settings do not trust. */
export async function checkServiceHosts(settings: Settings): Promise<Finding> {
  if (!settings.bot) return skipped('With no bot, Teams calls from none.');
  const reading = readDatabase(settings, (sql) => new UnlistedServices(sql).list());
  // What is wrong with the database has its own line.
  const refused = await reading.catch(() => undefined);
  if (!refused) return skipped('The server’s database does not say which have called.');

  const isTrusted = trustServiceUrls(settings.serviceUrls);
  const unlisted = refused.filter((origin) => !isTrusted(origin));
  return unlisted.length > 0
    ? failed(
        `Teams called from ${unlisted.join(', ')} and was refused. Add what is Microsoft’s to HOOKLINE_SERVICE_URLS, and restart.`,
      )
    : ok('Teams has called from none that is not trusted.');
}
