import { Command } from 'commander';
import { loadEnvironment } from '../config/environment.js';
import { DEFAULT_ZIP } from './package.js';

const INDENT = 26;

export const doctorCommand = new Command('doctor')
  .description('check the settings, database, bot credentials, public URL and manifest')
  .option('--zip <file>', 'the app package to compare with the settings', DEFAULT_ZIP)
  .action(async ({ zip }: { zip: string }) => {
    const { diagnose } = await import('../setup/doctor.js');
    let hasFailed = false;
    for await (const [part, { verdict, text }] of diagnose(loadEnvironment(), zip)) {
      hasFailed ||= verdict === 'failed';
      console.log(
        `${verdict.padEnd(9)}${part}`.padEnd(INDENT) +
          text.replaceAll('\n', `\n${' '.repeat(INDENT)}`),
      );
    }
    // A token request that never answered would keep the process alive.
    process.stdout.write('', () => process.exit(hasFailed ? 1 : 0));
  });
