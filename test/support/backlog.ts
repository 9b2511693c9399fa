import { connectorError } from '../../src/sandbox/teams/connector-api.js';

/** Has Teams put off every new post for an hour, and sends `count` of them to the URL. */
export async function pileUp(teams, url, count) {
  teams.connector.fault = ({ kind }) => {
    if (kind !== 'thread') return undefined;
    return connectorError(429, 'Throttled', { 'retry-after': '3600' });
  };
  for (let number = 1; number <= count; number++)
    await fetch(url, { method: 'POST', body: JSON.stringify({ text: `Flood ${number}` }) });
}
