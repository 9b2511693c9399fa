import { loadVault } from '../config/secret-key.js';
import { localUrl } from '../config/settings.js';
import { Audit } from '../hooks/audit.js';
import { declareHooks } from '../hooks/declared.js';
import { Host } from '../http/host.js';
import { outboundThrough, type Outbound } from '../net/outbound.js';
import { RoutingAgent, type Network } from '../net/routing-agent.js';
import { Renderer } from '../rendering/renderer.js';
import { Background } from '../runtime/background.js';
import { systemClock, type Clock } from '../runtime/clock.js';
import { Load } from '../runtime/load.js';
import { Metrics } from '../runtime/metrics.js';
import type { Vault } from '../runtime/secrets.js';
import { openLockedDatabase } from '../store/database/process-lock.js';
import { openStore, type Store } from '../store/store.js';
import type { ServiceOptions } from './options.js';
import { upgradeDatabase } from './upgrade-database.js';

/** What every part stands on: an open store, a listening host, and the process's means. */
export interface Foundation extends ServiceOptions {
  clock: Clock;
  /** The base of hook URLs. */
  url: string;
  host: Host;
  store: Store;
  audit: Audit;
  vault: Vault;
  network: Network;
  agent: RoutingAgent;
  outbound: Outbound;
  background: Background;
  load: Load;
  metrics: Metrics;
  renderer: Renderer;
}

export async function openFoundation(options: ServiceOptions): Promise<Foundation> {
  const { settings, config, log, clock = systemClock } = options;
  const database = await openLockedDatabase(settings, log, options.wrapDialect);
  const host = new Host(log);
  try {
    const vault = loadVault(settings);
    await upgradeDatabase(database, vault, { ...options, clock });
    const store = await openStore(database, vault, clock, settings);
    // One process uses an SQLite file, so whoever held work before this start has died.
    if (database.engine === 'sqlite') await store.replicas.forgetAll();
    const audit = new Audit(store.audit, clock, log);
    // Before it listens, so that no declared URL is ever answered 404.
    if (!config.isAbsent) await declareHooks(config.declared, { store, audit, log });
    await host.listen(settings.port, settings.host);
    const network = { proxies: settings.proxies, clock, resolve: options.resolve };
    const agent = new RoutingAgent(network);
    const url = settings.publicUrl ?? localUrl(settings.host, host.port);
    return {
      ...options,
      clock,
      url,
      host,
      store,
      audit,
      vault,
      network,
      agent,
      outbound: outboundThrough(agent, clock),
      background: new Background(log),
      load: new Load(),
      metrics: new Metrics(store.queue, clock, store.signIn),
      renderer: new Renderer(config.hooks, url, options.pools),
    };
  } catch (error) {
    await host.close();
    await database.close();
    throw error;
  }
}
