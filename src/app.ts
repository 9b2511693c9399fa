import { Agent } from 'undici';
import { HTTP_POST_VERB } from './actions/button.js';
import { Clicks } from './actions/clicks.js';
import { TargetCaller, type Resolve } from './actions/target-caller.js';
import { TokenIssuer } from './actions/token-issuer.js';
import { Background } from './background.js';
import { BotAdapter } from './bot/bot-adapter.js';
import { BotDoor } from './bot/bot-door.js';
import { Handler } from './bot/handler.js';
import { Installations } from './bot/installations.js';
import { WebhookDoor } from './bot/webhook-door.js';
import { Chores } from './chores.js';
import { DAY, MINUTE, SECOND, systemClock, within, type Clock } from './clock.js';
import { addHookCommands } from './commands/hook-commands.js';
import { httpCommands } from './commands/http-command.js';
import { Registry } from './commands/registry.js';
import { Router } from './commands/router.js';
import { Templates } from './commands/templates.js';
import type { Config } from './config/config-schema.js';
import { loadSecretKey } from './config/secret-key.js';
import { localUrl, outgoingSecret, type Settings } from './config/settings.js';
import { createDelivery } from './delivery/delivery.js';
import { lateAnswersThroughBot } from './delivery/late-answers.js';
import { DialogTokens } from './hooks/dialog-tokens.js';
import { Hooks } from './hooks/hooks.js';
import { Intake } from './hooks/intake.js';
import { Managers } from './hooks/managers.js';
import { SenderProof } from './hooks/sender-proof.js';
import { Api } from './http/api/api.js';
import { mountHookApi } from './http/api/hook-api.js';
import { mountListApi } from './http/api/list-api.js';
import { mountMessageApi } from './http/api/message-api.js';
import { mountDiscovery } from './http/discovery-routes.js';
import { mountBotDoor, mountWebhookDoor } from './http/door-routes.js';
import { mountHookRoutes } from './http/hook-routes.js';
import { Host } from './http/host.js';
import { mountMetrics, mountProbes } from './http/probe-routes.js';
import { mountTab } from './http/tab-route.js';
import type { Log } from './log.js';
import { Metrics } from './metrics.js';
import { outboundThrough } from './outbound.js';
import { Renderer, type Pools } from './rendering/renderer.js';
import { Vault } from './secrets.js';
import { openLockedDatabase } from './store/process-lock.js';
import { prune, pruneRemovedHooks } from './store/retention.js';
import { openStore, type Store } from './store/store.js';
import { entraBotToken, noBotToken, type BotToken } from './teams/bot-token.js';

import { Channels } from './teams/channels.js';
import { Entra } from './teams/entra.js';
import { Roster } from './teams/roster.js';
import { trustServiceUrls, type ServiceUrlCheck } from './teams/service-urls.js';

const FINISH_WITHIN = 10 * SECOND;

/** What an app written against the library brings. */
export interface OwnCommands {
  registry: Registry;
  templates: Templates;
}

export interface ServiceOptions {
  own?: OwnCommands;
  settings: Settings;
  config: Config;
  log: Log;
  clock?: Clock;
  botToken?: BotToken;
  isTrusted?: ServiceUrlCheck;
  /** Looks up the hosts of buttons' targets. */
  resolve?: Resolve;
  pools?: Pools;
}

export interface Service {
  /** The base of hook URLs. */
  url: string;
  host: Host;
  hooks: Hooks;
  store: Store;
  /** Resolves once no handler is running and nothing is queued. */
  idle(): Promise<void>;
  /** Finishes the requests and sends under way, then closes everything. */
  stop(): Promise<void>;
}

/** Wires the parts together and starts them. */
export async function startService(options: ServiceOptions): Promise<Service> {
  const { settings, log, clock = systemClock } = options;
  const database = await openLockedDatabase(settings, log);
  const host = new Host(log);
  try {
    const vault = new Vault(loadSecretKey(settings));
    const store = await openStore(database, vault, clock, settings);
    await host.listen(settings.port, settings.host);
    // One process uses an SQLite file, so whoever held work before this start has died.
    if (database.engine === 'sqlite') await store.replicas.forgetAll();
    return assemble(options, { host, store, vault, clock });
  } catch (error) {
    await host.close();
    await database.close();
    throw error;
  }
}

interface Foundation {
  host: Host;
  store: Store;
  vault: Vault;
  clock: Clock;
}

function assemble(options: ServiceOptions, { host, store, vault, clock }: Foundation): Service {
  const { settings, config, log, isTrusted = trustServiceUrls(settings.serviceUrls) } = options;
  const { bot } = settings;
  const url = settings.publicUrl ?? localUrl(settings.host, host.port);
  const background = new Background(log);
  const agent = new Agent();
  const outbound = outboundThrough(agent);

  const token = options.botToken ?? (bot ? entraBotToken(bot) : noBotToken);
  const metrics = new Metrics(store.queue, clock);
  const renderer = new Renderer(config, options.pools);
  const { connector, replies, worker, lease, pacer } = createDelivery({
    store,
    renderer,
    bot: { appId: bot?.appId ?? '', token, isTrusted },
    outbound,
    buttonLifetime: settings.buttonLifetime,
    strictOrder: settings.strictOrder,
    metrics,
    clock,
    log,
  });
  const roster = new Roster(connector);
  const channels = new Channels(connector, store.directory, clock);

  const intake = new Intake(store.hooks, store.outbox, renderer);
  const hooks = new Hooks(store.hooks, store.backlogs, intake, url);
  const managers = new Managers({ directory: store.directory, roster, listed: settings.managers });
  const dialogTokens = new DialogTokens(vault, clock);
  const entra = new Entra(settings.entra);

  const issuer = new TokenIssuer(url, store.signingKeys, clock);
  const caller = new TargetCaller(settings.actionAllow, options.resolve);
  const clicks = new Clicks({
    store,
    renderer,
    roster,
    issuer,
    caller,
    lease,
    background,
    metrics,
    clock,
    log,
  });
  const chores = new Chores(clock, log);
  chores.every(2 * SECOND, 'look for interrupted clicks', () => clicks.reportOrphans());
  chores.every(SECOND, 'finish a retry or a discard', (stopping) => store.backlogs.sweep(stopping));
  chores.every(5 * SECOND, 'free what removed hooks held', (stopping) =>
    pruneRemovedHooks(store.database.sql, store.quota.isDiskShort, clock, stopping),
  );
  chores.every(10 * MINUTE, 'prune old data', (stopping) =>
    prune(store.database.sql, settings, clock, stopping),
  );

  const builtIn = new Registry();
  builtIn.action(HTTP_POST_VERB, {}, (context) => clicks.press(context, context.data));
  addHookCommands(builtIn, {
    hooks,
    managers,
    messages: store.messages,
    dialogTokens,
    publicUrl: url,
  });
  const { registry = new Registry(), templates = new Templates() } = options.own ?? {};
  const handler = new Handler(
    new Router([registry, httpCommands(config.commands, outbound, log), builtIn], templates, log),
  );

  mountProbes(host, store.ping);
  mountMetrics(host, metrics, [settings.adminToken, settings.metricsToken]);
  mountHookRoutes(host, intake, new SenderProof(store.hooks, entra), metrics);
  mountTab(host);
  mountDiscovery(host, issuer);
  const api = new Api(host, {
    adminToken: settings.adminToken,
    dialogTokens,
    entra,
    hooks,
    managers,
    directory: store.directory,
    channels,
  });
  mountListApi(api, hooks, store.traffic);
  mountHookApi(api, hooks, store);
  mountMessageApi(api, hooks, store, renderer);
  mountWebhookDoor(
    host,
    new WebhookDoor({
      handler,
      secretOf: (name) => outgoingSecret(settings, name),
      // A webhook's signature never expires, so its activities are remembered for good.
      isNew: (key) => store.seen.isNew({ key, expiresAt: null }),
      lateAnswers: bot && lateAnswersThroughBot(store.directory, channels, replies),
      background,
      log,
    }),
  );
  // With no app id botbuilder checks no token at all.
  if (bot) {
    mountBotDoor(
      host,
      new BotDoor({
        bot,
        adapter: new BotAdapter(bot, token),
        handler,
        installations: new Installations(store.directory, channels),
        replies,
        isTrusted,
        isNew: (key) => store.seen.isNew({ key, expiresAt: clock.now() + DAY }),
        background,
        log,
      }),
    );
  }
  worker.start();

  async function stop(): Promise<void> {
    await host.close();
    await within(FINISH_WITHIN, background.settled());
    caller.stop();
    channels.stop();
    renderer.stop();
    const stopped = Promise.all([
      chores.stop(),
      within(SECOND, background.settled()).then(() => worker.stop()),
    ]);
    await within(FINISH_WITHIN, stopped);
    await agent.destroy();
    await stopped;
    await pacer.idle();
    await lease
      .surrender()
      .catch((err: unknown) => log.warn({ err }, 'The lease is left to lapse'));
    await store.database.close();
  }
  async function idle(): Promise<void> {
    await background.settled();
    while (await store.lanes.haveWork()) await clock.sleep(10);
  }
  let stopping: Promise<void> | undefined;
  return { url, host, hooks, store, idle, stop: () => (stopping ??= stop()) };
}
