import { AnswerWaiters } from '../actions/answer-waiters.js';
import { ClickPipeline } from '../actions/click-pipeline.js';
import { TargetCaller } from '../actions/target-caller.js';
import { TokenIssuer } from '../actions/token-issuer.js';
import { createDelivery, type Delivery } from '../delivery/delivery.js';
import { TrialDesk } from '../delivery/trial-desk.js';
import { Feeds } from '../feeds/feeds.js';
import { Fetcher } from '../feeds/fetcher.js';
import { FeedReader } from '../feeds/reader.js';
import { DialogTokens } from '../hooks/dialog-tokens.js';
import { Hooks } from '../hooks/hooks.js';
import { Intake } from '../hooks/intake.js';
import { Managers } from '../hooks/managers.js';
import { Mutes } from '../hooks/mutes.js';
import { Notices } from '../hooks/notices.js';
import { blamingProxy } from '../net/outbound.js';
import { retryingWrites } from '../store/database/retry-write.js';
import { noBotToken, type BotToken } from '../teams/bot-token.js';
import { Channels } from '../teams/channels.js';
import { entraBotToken } from '../teams/entra-bot-token.js';
import { Roster } from '../teams/roster.js';
import { trustServiceUrls, type ServiceUrlCheck } from '../teams/service-urls.js';
import type { Foundation } from './foundation.js';

/** What talks to Teams. */
interface TeamsParts extends Delivery {
  token: BotToken;
  isTrusted: ServiceUrlCheck;
  roster: Roster;
  channels: Channels;
}

interface HookParts {
  intake: Intake;
  hooks: Hooks;
  mutes: Mutes;
  fetcher: Fetcher;
  feedReader: FeedReader;
  feeds: Feeds;
  managers: Managers;
  notices: Notices;
  dialogTokens: DialogTokens;
}

interface ClickParts {
  issuer: TokenIssuer;
  caller: TargetCaller;
  clicks: ClickPipeline;
  waiters: AnswerWaiters;
}

export type Parts = Foundation & TeamsParts & HookParts & ClickParts & { trialDesk: TrialDesk };

export function createParts(foundation: Foundation): Parts {
  const teams = teamsParts(foundation);
  return {
    ...foundation,
    ...teams,
    ...hookParts(foundation, teams),
    ...clickParts(foundation, teams),
    trialDesk: new TrialDesk({ ...foundation, ...teams }),
  };
}

function teamsParts(foundation: Foundation): TeamsParts {
  const { settings, store, clock, isTrusted = trustServiceUrls(settings.serviceUrls) } = foundation;
  const { bot, buttonLifetime, strictOrder } = settings;
  const token = foundation.botToken ?? (bot ? entraBotToken(bot, foundation.network) : noBotToken);
  const delivery = createDelivery({
    ...foundation,
    outbound: blamingProxy(foundation.outbound),
    bot: { appId: bot?.appId ?? '', token, isTrusted },
    buttonLifetime,
    strictOrder,
    isBusy: foundation.isBusy ?? (() => foundation.load.isBusy()),
  });
  return {
    ...delivery,
    token,
    isTrusted,
    roster: new Roster(delivery.connector),
    channels: new Channels(delivery.connector, store.directory, clock),
  };
}

function hookParts(foundation: Foundation, { roster }: TeamsParts): HookParts {
  const { settings, store, audit, renderer, vault, clock, log } = foundation;
  const notices = new Notices(store, clock, log);
  const intake = new Intake({
    ...foundation,
    onFull: (hookId, reason) =>
      notices.announce(hookId, { cause: 'unavailable', httpStatus: 503, reason }),
  });
  const fetcher = new Fetcher(settings.feedAllow, foundation.network);
  const feedReader = new FeedReader(fetcher, renderer);
  return {
    intake,
    fetcher,
    feedReader,
    feeds: new Feeds({ ...foundation, intake, reader: feedReader }),
    hooks: new Hooks(store, intake, foundation.url, audit, retryingWrites(foundation)),
    managers: new Managers({ directory: store.directory, roster, listed: settings.managers }),
    notices,
    mutes: new Mutes(store, clock, audit),
    dialogTokens: new DialogTokens(vault, clock),
  };
}

function clickParts(foundation: Foundation, { roster, lease }: TeamsParts): ClickParts {
  const { settings, store, url, clock, network } = foundation;
  const issuer = new TokenIssuer(url, store.signingKeys, clock);
  const caller = new TargetCaller(settings.actionAllow, network);
  return {
    issuer,
    caller,
    clicks: new ClickPipeline({ ...foundation, lease, roster, caller }),
    waiters: new AnswerWaiters(store, clock),
  };
}
