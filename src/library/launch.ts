import { loadEnvironment, type Environment } from '../config/environment.js';
import { OUTGOING_SECRET_PREFIX, readSettings } from '../config/settings.js';
import { createLog, type Log } from '../runtime/log.js';
import { stopOnSignal } from '../runtime/process-life.js';
import type { SandboxOptions } from '../sandbox/sandbox.js';
import type { Service } from '../service/service.js';

export interface LaunchOptions extends Partial<SandboxOptions> {
  mode?: 'serve' | 'sandbox';
  signals?: boolean;
}

export interface Running {
  service: Service;
  stop: () => Promise<void>;
}

type Launched = Running & { log: Log; announce: () => void };

/** Starts the real service or the sandbox, and says which and why. */
export async function launch(options: LaunchOptions): Promise<Running & { log: Log }> {
  const { env = loadEnvironment(), signals = true } = options;
  const { mode, because } = options.mode ? { mode: options.mode, because: '' } : chooseMode(env);
  const launched = await (mode === 'serve' ? serve : sandbox)({ ...options, env }, because);
  if (signals) stopOnSignal(launched.stop, launched.log);
  launched.announce();
  return launched;
}

function chooseMode(env: Environment): { mode: 'serve' | 'sandbox'; because: string } {
  const opensDoor = (name: string): boolean =>
    name === 'MicrosoftAppId' || name.toUpperCase().startsWith(OUTGOING_SECRET_PREFIX);
  const setting = Object.keys(env).find((name) => opensDoor(name) && env[name]?.trim());
  return setting
    ? { mode: 'serve', because: `, because ${setting} is set` }
    : {
        mode: 'sandbox',
        because: ', because neither MicrosoftAppId nor an outgoing webhook’s secret is set',
      };
}

async function serve(
  { env, own, ...options }: LaunchOptions & { env: Environment },
  because: string,
): Promise<Launched> {
  const settings = readSettings(env);
  const log = options.log ?? createLog(settings.logLevel);
  // These modules take seconds to load. Importing them here lets a bad setting be reported first.
  const { loadConfig } = await import('../service/config-file.js');
  const { startService } = await import('../service/service.js');
  const service = await startService({ settings, config: loadConfig(env), log, own });
  const announce = (): void => {
    const doors = { bot: Boolean(settings.bot), webhooks: [...settings.outgoingSecrets.keys()] };
    log.info(
      { url: service.url, port: service.host.port, ...doors },
      `Running hookline serve${because}`,
    );
    if (!settings.publicUrl)
      log.warn({}, 'HOOKLINE_PUBLIC_URL is not set, so hook URLs work only on this machine');
  };
  return { service, stop: () => service.stop(), log, announce };
}

async function sandbox(
  options: LaunchOptions & { env: Environment },
  because: string,
): Promise<Launched> {
  const { startSandbox } = await import('../sandbox/sandbox.js');
  const started = await startSandbox(options);
  return {
    ...started,
    announce: () => console.log(`\nRunning the sandbox${because}.\n${started.welcome}`),
  };
}
