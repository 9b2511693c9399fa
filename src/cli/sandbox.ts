import { Command } from 'commander';
import { loadEnvironment } from '../config/environment.js';
import { captureConsoleErrors, stopOnSignal } from '../process-life.js';

export const sandboxCommand = new Command('sandbox')
  .description('run the service against a local stand-in for Teams')
  .option(
    '--playground',
    'also let Microsoft 365 Agents Playground connect, unsigned, from this machine',
  )
  .action((options: { playground?: boolean }) => sandbox(options));

export async function sandbox(
  { playground }: { playground?: boolean },
  because?: string,
): Promise<void> {
  const { startSandbox } = await import('../sandbox/sandbox.js');
  const running = await startSandbox({ env: loadEnvironment(), playground });
  captureConsoleErrors(running.log);
  stopOnSignal(() => running.stop(), running.log);
  if (because) console.log(`\nRunning the sandbox, because ${because}.`);
  console.log(running.welcome);
}
