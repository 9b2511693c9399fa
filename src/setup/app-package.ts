import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { BUILT_IN, HELP } from '../commands/built-in-menu.js';
import type { CommandOptions } from '../commands/context.js';
import { Pattern } from '../commands/pattern.js';
import { readEntraAppId } from '../config/entra-settings.js';
import type { Environment } from '../config/environment.js';
import { SettingReader } from '../config/setting-reader.js';
import { HooklineError, parseOrRefuse } from '../runtime/errors.js';
import { packagePath } from '../runtime/package-info.js';
import { decodeText } from '../text/encoding.js';
import { parseLenientJson } from '../text/lenient-json.js';

const MENU = { entries: 12, title: 128, description: 4000 };

const manifestSchema = z.looseObject({
  version: z.string(),
  icons: z.looseObject({ color: z.string(), outline: z.string() }),
  bots: z.tuple([z.looseObject({ botId: z.string(), scopes: z.array(z.string()) })]),
  validDomains: z.array(z.string()),
});

export type Manifest = z.infer<typeof manifestSchema>;

export interface MenuCommand extends Omit<CommandOptions, 'phrases'> {
  pattern: string;
}

export interface AppPackage {
  manifest: Manifest;
  /** By their names in the zip. */
  files: Record<string, Uint8Array>;
  warnings: string[];
}

/** The Teams app: ./appPackage if there is one, and else Hookline's own, filled in from the settings. */
export function buildAppPackage(
  env: Environment,
  commands: MenuCommand[],
  version?: string,
  withTabs = true,
): AppPackage {
  const folder = existsSync('appPackage/manifest.json') ? 'appPackage' : packagePath('appPackage');
  const values = readPlaceholders(env);
  const source = decodeText(readFileSync(join(folder, 'manifest.json')));
  const filled = source.replace(/\$\{\{(\w+)\}\}/g, (placeholder, name: string) => {
    if (!values.has(name))
      throw new HooklineError(
        'bad-setting',
        `manifest.json has the unknown placeholder ${placeholder}.`,
      );
    return values.get(name) ?? '';
  });
  const manifest = readManifest(filled);
  const warnings: string[] = [];

  if (version) manifest.version = version;
  manifest.bots[0].commandLists = [
    { scopes: manifest.bots[0].scopes, commands: menuOf(commands, warnings) },
  ];
  if (!withTabs || !values.get('ENTRA_APP_ID')) {
    delete manifest.configurableTabs;
    delete manifest.staticTabs;
    delete manifest.webApplicationInfo;
  }
  if (withTabs && !values.get('ENTRA_APP_ID')) {
    warnings.push(
      'The tabs are left out, since HOOKLINE_ENTRA_APP_ID is not set. “manage” opens the same page without it.',
    );
  }
  const icons = [manifest.icons.color, manifest.icons.outline].map((name): [string, Buffer] => {
    if (!existsSync(join(folder, name)))
      throw new HooklineError('not-found', `${join(folder, name)} is missing.`);
    return [name, readFileSync(join(folder, name))];
  });
  return {
    manifest,
    warnings,
    files: {
      'manifest.json': Buffer.from(JSON.stringify(manifest, null, 2)),
      ...Object.fromEntries(icons),
    },
  };
}

export function readManifest(text: string): Manifest {
  return parseOrRefuse(manifestSchema, parseLenientJson(text));
}

/** No secret is among them, so the package can be built on any machine. */
function readPlaceholders(env: Environment): Map<string, string | undefined> {
  const reader = new SettingReader(env);
  const guid = (name: string, value = reader.text(name)): string | undefined => {
    if (!z.guid().safeParse(value).success)
      reader.complain(name, 'must be set to the application id, which is a GUID.');
    return value;
  };
  const appId = guid('MicrosoftAppId');
  const entraAppId = readEntraAppId(reader);
  if (entraAppId && entraAppId !== appId?.toLowerCase()) guid('HOOKLINE_ENTRA_APP_ID', entraAppId);
  const url = reader.webUrl('HOOKLINE_PUBLIC_URL');
  if (url?.protocol !== 'https:')
    reader.complain(
      'HOOKLINE_PUBLIC_URL',
      'must be set to the https address at which Teams reaches Hookline.',
    );
  reader.finish();
  return new Map(
    Object.entries({
      APP_ID: appId,
      ENTRA_APP_ID: entraAppId,
      PUBLIC_URL: url?.href.replace(/\/+$/, ''),
      DOMAIN: url?.host,
    }),
  );
}

/** `help`, then the app's own commands, then Hookline's. The menu is the same for everyone. */
function menuOf(own: MenuCommand[], warnings: string[]): { title: string; description: string }[] {
  const builtIn = ([pattern, options]: readonly [string, CommandOptions]): MenuCommand => ({
    pattern,
    ...options,
  });
  const entries = new Map<string, string>([['help', HELP[1].description]]);
  for (const { pattern, description, users, teams } of [
    ...own,
    ...Object.values(BUILT_IN).map(builtIn),
  ]) {
    const { name, usage } = new Pattern(pattern);
    if (name && !users && !teams && !entries.has(name)) entries.set(name, description ?? usage);
  }
  const menu = Array.from(entries, ([name, text]) => ({
    title: name.slice(0, MENU.title),
    description: text.slice(0, MENU.description),
  }));
  const surplus = menu.splice(MENU.entries).map(({ title }) => title);
  if (surplus.length > 0)
    warnings.push(
      `The menu holds ${MENU.entries} commands. These work, but are not in it: ${surplus.join(', ')}.`,
    );
  return menu;
}
