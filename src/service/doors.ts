import { acknowledgeKind, silenceKind } from '../actions/kinds/alert-buttons.js';
import { answerKind } from '../actions/kinds/answer.js';
import { httpPostKind } from '../actions/kinds/http-post.js';
import { BotAdapter } from '../bot/bot-adapter.js';
import { BotDoor } from '../bot/bot-door.js';
import { Handler } from '../bot/handler.js';
import { Installations } from '../bot/installations.js';
import { lateAnswersThroughBot } from '../bot/late-answers.js';
import { unlistedReporter } from '../bot/unlisted-reporter.js';
import { WebhookDoor } from '../bot/webhook-door.js';
import { addAlertsCommand } from '../commands/alerts-command.js';
import { addFeedCommand } from '../commands/feed-command.js';
import { addHookCommands } from '../commands/hook-commands.js';
import { addMuteCommands } from '../commands/hook-muting.js';
import { httpCommands } from '../commands/http-command.js';
import { Registry } from '../commands/registry.js';
import { Router } from '../commands/router.js';
import { Templates } from '../commands/templates.js';
import type { BotSettings } from '../config/bot-settings.js';
import { outgoingSecret } from '../config/settings.js';
import { mountBotDoor, mountWebhookDoor } from '../http/routes/door-routes.js';
import { TRIAL_VERB } from '../model/trial.js';
import { DAY } from '../runtime/clock.js';
import type { Parts } from './parts.js';

const BUTTON_KINDS = [httpPostKind, answerKind, acknowledgeKind, silenceKind];

/** The one handler, behind the outgoing webhook's door and the bot's. */
export function mountDoors(parts: Parts): void {
  const { host, settings, clock } = parts;
  const handler = createHandler(parts);
  mountWebhookDoor(host, webhookDoor(parts, handler), clock);
  // With no app id botbuilder checks no token at all.
  if (settings.bot)
    mountBotDoor(host, botDoor(parts, handler, settings.bot), clock, (error) =>
      parts.trialDesk.noteRefusal(error),
    );
}

/** An app's own commands come first, then those of hookline.yaml, then the built-in ones. */
function createHandler(parts: Parts): Handler {
  const { own, config, store, clicks, hooks, managers, dialogTokens, outbound, url, log } = parts;
  const builtIn = new Registry();
  for (const kind of BUTTON_KINDS.map((kindWith) => kindWith(parts)))
    builtIn.action(kind.verb, {}, (context) => clicks.press(kind, context, context.data));
  builtIn.action(TRIAL_VERB, {}, ({ data }) => parts.trialDesk.press(data.trialId));
  addAlertsCommand(builtIn, parts);
  addHookCommands(builtIn, {
    hooks,
    managers,
    messages: store.messages,
    refusals: store.refusals,
    health: store.health,
    dialogTokens,
    publicUrl: url,
  });
  addMuteCommands(builtIn, parts);
  addFeedCommand(builtIn, parts);
  const { registry = new Registry(), templates = new Templates() } = own ?? {};
  const declared = httpCommands(config.commands, outbound, log);
  return new Handler(new Router([registry, declared, builtIn], templates, log));
}

function webhookDoor(parts: Parts, handler: Handler): WebhookDoor {
  const { settings, store, channels, replies, background, clock, log } = parts;
  return new WebhookDoor({
    handler,
    secretOf: (name) => outgoingSecret(settings, name),
    // A webhook's signature never expires, so its activities are remembered for good.
    isNew: (key) => store.seen.isNew({ key, expiresAt: null }),
    lateAnswers: settings.bot && lateAnswersThroughBot(store.directory, channels, replies),
    background,
    clock,
    log,
  });
}

function botDoor(parts: Parts, handler: Handler, bot: BotSettings): BotDoor {
  const { store, token, channels, replies, isTrusted, background, clock, log } = parts;
  return new BotDoor({
    bot,
    adapter: new BotAdapter(bot, token, parts.network),
    handler,
    installations: new Installations(store.directory, channels),
    replies,
    isTrusted,
    reportUnlisted: unlistedReporter(store.unlistedServices, log),
    isNew: (key) => store.seen.isNew({ key, expiresAt: clock.now() + DAY }),
    background,
    clock,
    log,
  });
}
