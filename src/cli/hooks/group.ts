import { Command } from 'commander';
import { ApiClient } from '../api-client.js';

/** `hookline hooks` itself, with the options that its commands share. */
export const group = new Command('hooks')
  .description('manage the hooks of a running Hookline, with HOOKLINE_ADMIN_TOKEN')
  .option('--server <url>', 'its address (default: HOOKLINE_PUBLIC_URL, or PORT on this machine)')
  .option('--json', 'print the API’s answer');

const options = (): { server?: string; json?: boolean } => group.opts();
export const api = (): ApiClient => new ApiClient(options().server);

export function print<Result>(result: Result, asText: (result: Result) => string): void {
  console.log(options().json ? asJson(result) : asText(result));
}

/** JSON leaves some characters as they are that a terminal obeys. */
function asJson(result: unknown): string {
  return JSON.stringify(result, null, 2).replace(
    /[\x7f-\x9f\p{Bidi_Control}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
