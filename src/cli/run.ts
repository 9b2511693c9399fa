import { Session } from 'node:inspector/promises';
import { Command } from 'commander';
import type { LaunchOptions } from '../library/launch.js';
import { captureConsoleErrors, keepHeapTight } from '../runtime/process-life.js';

const PLAYGROUND = 'also let Microsoft 365 Agents Playground connect, unsigned, from this machine';

async function run(options: LaunchOptions): Promise<void> {
  keepHeapTight();
  const { launch } = await import('../library/launch.js');
  captureConsoleErrors((await launch(options)).log);
  await releaseStartUpMemory();
}

/**
 * Loading the code makes V8 grow its heap by about 35 MB, which a quiet service would keep. Only the
 * inspector's collection also shrinks the heap; `gc()` does not. This session opens no port.
 */
async function releaseStartUpMemory(): Promise<void> {
  const session = new Session();
  session.connect();
  await session.post('HeapProfiler.collectGarbage');
  session.disconnect();
}

export const serveCommand = new Command('serve')
  .description('run the real service')
  .action(() => run({ mode: 'serve' }));

export const sandboxCommand = new Command('sandbox')
  .description('run the service against a local stand-in for Teams')
  .option('--playground', PLAYGROUND)
  .action(({ playground }: LaunchOptions) => run({ mode: 'sandbox', playground }));

export const startCommand = new Command('start')
  .description('serve if the bot or an outgoing webhook is set up, and open the sandbox if not')
  .option('--playground', `open the sandbox, and ${PLAYGROUND}`)
  .action(({ playground }: LaunchOptions) =>
    run(playground ? { mode: 'sandbox', playground } : {}),
  );
