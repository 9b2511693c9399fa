import type { Host } from '../host.js';
import { mountPage } from '../pages.js';

/** Where Teams, Outlook and Microsoft 365 show tabs from, in the public and government clouds. */
const HOSTS = [
  'teams.microsoft.com',
  '*.teams.microsoft.com',
  '*.cloud.microsoft',
  '*.microsoft365.com',
  '*.office.com',
  'outlook.office365.com',
  '*.teams.microsoft.us',
].map((host) => `https://${host}`);

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "connect-src 'self'",
  // The pictures on senders' cards.
  "img-src 'self' https: data:",
  "base-uri 'none'",
  "form-action 'none'",
  `frame-ancestors 'self' ${HOSTS.join(' ')}`,
];

export function mountTab(host: Host): void {
  mountPage(host, 'tab', '/tab', POLICY);
}
