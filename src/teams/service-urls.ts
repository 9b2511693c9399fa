export const GCC_SERVICE_URL = 'https://smba.infra.gcc.teams.microsoft.com/teams/';

const MICROSOFT_ORIGINS = [
  'https://smba.trafficmanager.net',
  'https://smba.onyx.prod.teams.trafficmanager.net',
  'https://smba.infra.gcc.teams.microsoft.com',
  'https://smba.infra.gov.teams.microsoft.us',
  'https://smba.infra.dod.teams.microsoft.us',
];

export type ServiceUrlCheck = (serviceUrl: string) => boolean;

/** The bot's token goes to whatever `serviceUrl` names, so only known origins may be named. */
export function trustServiceUrls(otherOrigins: string[]): ServiceUrlCheck {
  const trusted = new Set([...MICROSOFT_ORIGINS, ...otherOrigins]);
  return (serviceUrl) => trusted.has(URL.parse(serviceUrl)?.origin ?? '');
}
