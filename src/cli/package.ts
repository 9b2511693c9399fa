import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import { loadEnvironment } from '../config/environment.js';
import { internalsOf, isApp } from '../library/internals.js';
import { HooklineError, messageOf } from '../runtime/errors.js';
import type { MenuCommand } from '../setup/app-package.js';

export const DEFAULT_ZIP = 'hookline.zip';

export const packageCommand = new Command('package')
  .description('build the Teams app zip from the settings')
  .option(
    '--app <file>',
    'a module that exports your app without starting it, for the command menu',
  )
  .option('--app-version <x.y.z>', 'Teams takes an update only with a higher version')
  .option('-o, --out <file>', 'where to write it', DEFAULT_ZIP)
  .action(async ({ app, appVersion, out }: { app?: string; appVersion?: string; out: string }) => {
    if (appVersion && !/^\d+\.\d+\.\d+$/.test(appVersion))
      throw new HooklineError('bad-request', '--app-version must look like 1.2.0.');
    const env = loadEnvironment();
    const [{ zipSync }, { loadConfig }, { buildAppPackage }] = await Promise.all([
      import('fflate'),
      import('../service/config-file.js'),
      import('../setup/app-package.js'),
    ]);
    const commands = [...(app ? await commandsIn(app) : []), ...loadConfig(env).commands];
    const { files, warnings } = buildAppPackage(env, commands, appVersion);
    try {
      writeFileSync(out, zipSync(files));
    } catch (error) {
      throw new HooklineError('bad-request', `Cannot write the package: ${messageOf(error)}`);
    }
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
