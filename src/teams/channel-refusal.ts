import { Refusal } from './refusal.js';

/** Teams does not always say what kind a channel is, and its refusal never does. */
export const PRIVATE_CHANNEL_ADVICE =
  'A private or shared channel needs the app added to it. If Teams refuses the bot there even so, post through a Workflows destination (a hook with a workflowUrl).';

/** These have nothing to do with the channel. */
const OTHER_CAUSES = new Set([
  'InvalidBotApiHost',
  'BotDisabledByAdmin',
  'NotEnoughPermissions',
  'MessageWritesBlocked',
  'ConversationBlockedByUser',
]);

/** Throws the error again, with the way in if Teams has shut the bot out of a channel. */
export function explainRefusalIn(
  channelId: string,
  teamId: string | undefined,
): (error: unknown) => never {
  // General, which has the team's id, is never private.
  const mayBePrivate = teamId !== undefined && channelId !== teamId;
  return (error) => {
    if (mayBePrivate && isShutOut(error)) error.message += `. ${PRIVATE_CHANNEL_ADVICE}`;
    throw error;
  };
}

function isShutOut(error: unknown): error is Refusal {
  return (
    error instanceof Refusal &&
    [403, 404].includes(error.status) &&
    !OTHER_CAUSES.has(error.code ?? '')
  );
}
