import { assertNotRemoved, type Hooks } from '../hooks/hooks.js';
import type { Managers } from '../hooks/managers.js';
import type { Actor } from '../model/audit.js';
import type { Hook } from '../model/hook.js';
import { RETRY_VERB } from '../rules/notices/notice-cards.js';
import { HooklineError } from '../runtime/errors.js';
import type { MessageLog } from '../store/queue/message-log.js';
import { accessOf, actorOf } from './hook-lookup.js';
import type { Registry } from './registry.js';

/** Each takes a commit, and Teams waits only seconds for a button. */
const MOST_ONE_BY_ONE = 100;

interface RetryParts {
  hooks: Hooks;
  managers: Managers;
  messages: MessageLog;
}

/** The Retry button of a notice. */
export function addRetryButton(registry: Registry, parts: RetryParts): void {
  registry.action(RETRY_VERB, {}, async (context) => {
    const access = accessOf(context, parts.managers);
    const hook = await parts.hooks.get(String(context.data.hookId));
    await access.require(hook.conversationId, 'manage');
    assertNotRemoved(hook);
    const count = await retryFailed(hook, actorOf(context), parts);
    if (count === 0) return `“${hook.name}” has no failed messages.`;
    const outcome = `Sending ${count} of “${hook.name}” again.`;
    await context.reply(outcome);
    return outcome;
  });
}

/** The notice spoke only of failures, so what someone has discarded stays discarded. */
async function retryFailed(
  hook: Hook,
  by: Actor,
  { hooks, messages }: RetryParts,
): Promise<number> {
  if (hook.discarded === 0) return hooks.retry(hook, undefined, by);
  if (hook.failed > MOST_ONE_BY_ONE) {
    throw new HooklineError(
      'conflict',
      `So many can be sent again only with the ${hook.discarded} that were discarded. “hook retry ${hook.name}” does that.`,
    );
  }
  const failed = await messages.list(hook.id, { status: 'failed', limit: MOST_ONE_BY_ONE });
  const oldestFirst = failed.map(({ id }) => id).reverse();
  return hooks.retry(hook, oldestFirst, by);
}
