import { messageOf } from '../../runtime/errors.js';
import { CallFailed } from './line.js';

export const REPORT_IT = 'If it happens again, file a bug with the report below.';

const ADD_THE_APP =
  'Add the app to the team, and to the channel itself if that is shared or private. If a private channel still refuses, post there through a flow: “hookline hooks add NAME --workflow-url URL”.';

const BY_CODE = new Map([
  ['BotNotInConversationRoster', ADD_THE_APP],
  ['BotDisabledByAdmin', 'Allow the app in the Teams admin center, under Manage apps.'],
  ['ConversationNotFound', 'Check that the channel or thread still exists, and has the app.'],
  [
    'InvalidBotApiHost',
    'This is a US Government (GCC) tenant. Run “hookline hooks test” on a hook of this team, which moves it to the right host, and try again.',
  ],
]);

/** What went wrong, and its fix. `own` is the step's, for a refusal that is not of the bot as a whole. */
export function explain(error: unknown, own: string): string {
  // Teams' words go to a terminal.
  const said = messageOf(error).replace(/\p{Cc}+/gu, ' ');
  const fix = error instanceof CallFailed ? fixFor(error, own) : REPORT_IT;
  return fix ? `${said.replace(/\.?$/, '.')}\n${fix}` : said;
}

function fixFor({ fault }: CallFailed, own: string): string | undefined {
  // The server's messages for these name the fix.
  if (!fault || fault.cause === 'credentials') return undefined;
  if (fault.cause === 'unknown-channel')
    return 'Take the id from “hookline hooks channels”. If the team is not listed, add the app to it and mention the bot there; if it stays silent, check the bot’s messaging endpoint.';
  if (fault.cause === 'throttled')
    return 'The channel or the tenant is at Teams’ rate limit. Try again in a few minutes or in a quieter channel, and check that no other program uses this bot’s id.';
  if (fault.cause === 'no-answer')
    return 'Check that the server’s firewall and proxy let it reach Teams’ service host on port 443.';
  if ((fault.status ?? 0) >= 500) return `Teams is failing. Try again later. ${REPORT_IT}`;
  return BY_CODE.get(fault.code ?? '') ?? own;
}
