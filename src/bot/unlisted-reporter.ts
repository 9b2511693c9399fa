import type { Log } from '../runtime/log.js';
import type { UnlistedServices } from '../store/unlisted-services.js';

const MOST_REPORTED = 100;
const LONGEST_ORIGIN = 300;

export type ReportUnlisted = (serviceUrl: string) => Promise<void>;

/** Tells the log and the doctor of each untrusted host once. Give it only what Teams has signed. */
export function unlistedReporter(services: UnlistedServices, log: Log): ReportUnlisted {
  const reported = new Set<string>();
  let saving = Promise.resolve();
  return (serviceUrl) => {
    const origin = (URL.parse(serviceUrl)?.origin ?? serviceUrl).slice(0, LONGEST_ORIGIN);
    if (reported.has(origin) || reported.size >= MOST_REPORTED) return Promise.resolve();
    reported.add(origin);
    log.error(
      { origin },
      'Teams called from a service host that is not trusted. If it is Microsoft’s, add it to HOOKLINE_SERVICE_URLS.',
    );
    // One at a time, since each rewrites the list.
    saving = saving
      .then(() => services.add(origin))
      .catch((err: unknown) => log.warn({ err }, 'The service host could not be stored'));
    return saving;
  };
}
