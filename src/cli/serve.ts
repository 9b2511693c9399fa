import { Command } from 'commander';
import { loadEnvironment } from '../config/environment.js';
import { readSettings } from '../config/settings.js';
import { createLog } from '../log.js';
import { captureConsoleErrors, stopOnSignal } from '../process-life.js';

export const serveCommand = new Command('serve')
  .description('run the real service')
  .action(() => serve());

export async function serve(because?: string): Promise<void> {
  const env = loadEnvironment();
  const settings = readSettings(env);
  const log = createLog(settings.logLevel);
  const { startService } = await import('../app.js');
  const { loadConfig } = await import('../config/config-file.js');
  const service = await startService({ settings, config: loadConfig(env), log });
  captureConsoleErrors(log);
  stopOnSignal(() => service.stop(), log);

  const doors = { bot: Boolean(settings.bot), webhooks: [...settings.outgoingSecrets.keys()] };
  log.info(
    { url: service.url, port: service.host.port, ...doors },
    `Running hookline serve${because ? `, because ${because}` : ''}`,
  );
  if (!settings.publicUrl)
    log.warn({}, 'HOOKLINE_PUBLIC_URL is not set, so hook URLs work only on this machine');
}
