#!/usr/bin/env node
import { Command } from 'commander';
import { loadEnvironment } from '../config/environment.js';
import { OUTGOING_SECRET_PREFIX } from '../config/settings.js';
import { HooklineError } from '../errors.js';
import { VERSION } from '../version.js';
import { convertCommand } from './convert.js';
import { hooksCommand } from './hooks.js';
import { sandbox, sandboxCommand } from './sandbox.js';
import { serve, serveCommand } from './serve.js';

const program = new Command('hookline')
  .description(
    'A Microsoft Teams bot that stands in for Office 365 Connectors and answers @mentions.',
  )
  .version(VERSION)
  .enablePositionalOptions()
  .addCommand(serveCommand)
  .addCommand(sandboxCommand)
  .addCommand(convertCommand)
  .addCommand(hooksCommand)
  .addCommand(
    new Command('start')
      .description('serve if the bot or an outgoing webhook is set up, and open the sandbox if not')
      .option('--playground', 'as for sandbox')
      .action(serveOrSandbox),
    { isDefault: true },
  );

async function serveOrSandbox(options: { playground?: boolean }): Promise<void> {
  const env = loadEnvironment();
  const setting = Object.keys(env).find(
    (name) =>
      env[name]?.trim() &&
      (name === 'MicrosoftAppId' || name.toUpperCase().startsWith(OUTGOING_SECRET_PREFIX)),
  );
  if (setting && !options.playground) return serve(`${setting} is set`);
  return sandbox(
    options,
    setting ? undefined : 'neither MicrosoftAppId nor an outgoing webhook’s secret is set',
  );
}

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof HooklineError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
