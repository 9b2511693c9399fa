import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Command, Option } from 'commander';
import { loadEnvironment } from '../config/environment.js';
import { internalsOf, isApp } from '../library/internals.js';
import { HooklineError, messageOf } from '../runtime/errors.js';
import type { MenuCommand } from '../setup/app-package.js';

export const DEFAULT_ZIP = 'hookline.zip';

interface Flags {
  app?: string;
  appVersion?: string;
  tabs: boolean;
  out: string;
}

export function appVersionOption(): Option {
  const help = 'Teams takes an update only with a higher version';
  return new Option('--app-version <x.y.z>', help).argParser((version) => {
    if (/^(\d+\.\d+\.\d+)?$/.test(version)) return version;
    throw new HooklineError('bad-request', '--app-version must look like 1.2.0.');
  });
}

export const packageCommand = new Command('package')
  .description('build the Teams app zip from the settings')
  .option(
    '--app <file>',
    'a module that exports your app without starting it, for the command menu',
  )
  .addOption(appVersionOption())
  .option('--no-tabs', 'leave out the tabs, for a bot with no single sign-on')
  .option('-o, --out <file>', 'where to write it', DEFAULT_ZIP)
  .action(async ({ app, appVersion, tabs, out }: Flags) => {
    const env = loadEnvironment();
    const [{ writeZip }, { loadConfig }, { buildAppPackage }] = await Promise.all([
      import('../setup/set-up.js'),
      import('../service/config-file.js'),
      import('../setup/app-package.js'),
    ]);
    const commands = [
      ...(app ? await commandsIn(app) : []),
      ...loadConfig(env, { withHooks: false }).commands,
    ];
    const { files, warnings } = buildAppPackage(env, commands, appVersion, tabs);
    writeZip(out, files);
    for (const warning of warnings) console.warn(`warning: ${warning}`);
    console.log(
      `Wrote ${out}. Upload it in the Teams admin center, under Teams apps › Manage apps.`,
    );
  });

async function commandsIn(file: string): Promise<MenuCommand[]> {
  const exported = (await import(pathToFileURL(resolve(file)).href).catch((error: unknown) => {
    throw new HooklineError('bad-request', `Cannot load ${file}: ${messageOf(error)}`);
  })) as object;
  const app = Object.values(exported).find(isApp);
  if (!app) throw new HooklineError('bad-request', `${file} exports no app made by createApp().`);
  return internalsOf(app).registry.commands.map((command) => ({
    ...command,
    pattern: command.pattern.source,
  }));
}
