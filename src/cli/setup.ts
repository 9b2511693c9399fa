import { Command } from 'commander';
import { appVersionOption, DEFAULT_ZIP } from './package.js';

interface Flags {
  host?: string;
  region?: string;
  group?: string;
  appId?: string;
  tenantId?: string;
  publicUrl?: string;
  appVersion?: string;
  site: boolean;
}

export const setupCommand = new Command('setup')
  .description('make the secrets, .env and zips of an installation, and print what is left to do')
  .option('--host <where>', 'azure, server (Node and SQLite) or compose (Docker and PostgreSQL)')
  .option('--region <name>', 'the Azure region')
  .option('--group <name>', 'the Azure resource group (at first: hookline)')
  .option('--app-id <guid>', 'the bot’s app id; on Azure, once it is deployed')
  .option('--tenant-id <guid>', 'the bot’s tenant, on your own server')
  .option('--public-url <url>', 'the https address at which Teams reaches Hookline')
  .addOption(appVersionOption())
  .option('--no-site', 'do not build site.zip')
  .addHelpText(
    'after',
    '\nIt asks for what neither a flag nor .env gives. The client secret has no flag: type it at the\nprompt, or set MicrosoftAppPassword in the environment.',
  )
  .action(async (flags: Flags) => {
    const [{ setUp }, { terminalPrompt }] = await Promise.all([
      import('../setup/set-up.js'),
      import('../setup/terminal.js'),
    ]);
    const { written, warnings, steps } = await setUp({
      flags: {
        SETUP_HOST: flags.host,
        SETUP_REGION: flags.region,
        SETUP_GROUP: flags.group,
        MicrosoftAppId: flags.appId,
        MicrosoftAppTenantId: flags.tenantId,
        HOOKLINE_PUBLIC_URL: flags.publicUrl,
      },
      environment: process.env,
      prompt: process.stdin.isTTY ? terminalPrompt(process.stdin, process.stderr) : undefined,
      appZip: DEFAULT_ZIP,
      appVersion: flags.appVersion,
      withSite: flags.site,
    });
    for (const warning of warnings) console.warn(`warning: ${warning}`);
    console.log(
      `Wrote ${written.join(', ')}.\nKeep a copy of .env in your password manager, and the secrets out of git.\n\n${steps}`,
    );
  });
