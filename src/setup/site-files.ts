import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, posix, win32 } from 'node:path';
import { isScalar, parseDocument, visit } from 'yaml';
import { z } from 'zod';
import { HooklineError } from '../runtime/errors.js';
import { decodeText } from '../text/encoding.js';

export const SITE_ZIP = 'site.zip';

/** Paths on this machine, by their names in the zip. */
type Paths = Map<string, string>;

const UNNEEDED = /^(node_modules|\.git|\.env(\..*)?)$|\.(map|d\.[cm]?ts)$/;

const names = z.record(z.string(), z.unknown()).default({});
const packageSchema = z.object({
  dependencies: names,
  optionalDependencies: names,
  peerDependencies: names,
  peerDependenciesMeta: names,
});

/** What App Service runs: the package at `root`, what it depends on, and hookline.yaml with its cards. */
export function siteFiles(root: string, configPath: string): Record<string, Uint8Array> {
  const paths: Paths = new Map([
    ...configFiles(configPath),
    ['package.json', join(root, 'package.json')],
  ]);
  const folders: Paths = new Map([
    ['dist', join(root, 'dist')],
    ['appPackage', join(root, 'appPackage')],
    ...productionPackages(root),
  ]);
  for (const [name, folder] of folders) addFolder(paths, name, folder);
  return Object.fromEntries(Array.from(paths, ([name, path]) => [name, readFileSync(path)]));
}

function addFolder(paths: Paths, name: string, folder: string): void {
  for (const entry of readdirSync(folder).filter((entry) => !UNNEEDED.test(entry))) {
    const path = join(folder, entry);
    if (statSync(path).isDirectory()) addFolder(paths, `${name}/${entry}`, path);
    else paths.set(`${name}/${entry}`, path);
  }
}

/** Laid out anew, since an installed Hookline's dependencies may be beside it, inside it or linked. */
function productionPackages(root: string): Paths {
  const placed: Paths = new Map([['.', realpathSync(root)]]);
  // A Map's loop also reaches what is added on the way.
  for (const [place, folder] of placed) {
    for (const name of dependenciesOf(folder)) {
      const found = lookUp(name, folder);
      const visible = placesFor(name, place).find((candidate) => placed.has(candidate));
      if (visible && placed.get(visible) === found) continue;
      placed.set(posix.join(visible ? place : '.', 'node_modules', name), found);
    }
  }
  placed.delete('.');
  return placed;
}

/** Without the optional ones, which are built for the system that installed them. */
function dependenciesOf(folder: string): string[] {
  const { dependencies, optionalDependencies, peerDependencies, peerDependenciesMeta } =
    packageSchema.parse(JSON.parse(decodeText(readFileSync(join(folder, 'package.json')))));
  const peers = Object.keys(peerDependencies).filter((name) => !(name in peerDependenciesMeta));
  return [...Object.keys(dependencies), ...peers].filter((name) => !(name in optionalDependencies));
}

/** Where in the zip Node would look for a package, nearest first. */
function placesFor(name: string, from: string): string[] {
  const nearest = posix.join(from, 'node_modules', name);
  return from === '.' ? [nearest] : [nearest, ...placesFor(name, posix.dirname(from))];
}

function lookUp(name: string, from: string): string {
  const folder = join(from, 'node_modules', name);
  if (existsSync(join(folder, 'package.json'))) return realpathSync(folder);
  if (dirname(from) !== from) return lookUp(name, dirname(from));
  throw new HooklineError('not-found', `The package ${name} is not installed. Run “npm ci”.`);
}

function configFiles(configPath: string): Paths {
  if (!existsSync(configPath)) return new Map();
  const paths: Paths = new Map([['hookline.yaml', configPath]]);
  const text = decodeText(readFileSync(configPath)).replace(/\r\n?/g, '\n');
  const document = parseDocument(text);
  visit(document, {
    Pair(_, { key, value }) {
      if (!isScalar(key) || key.value !== 'template' || !isScalar(value)) return;
      if (typeof value.value !== 'string' || !value.value.trim()) return;
      const name = posix.normalize(value.value.replaceAll('\\', '/'));
      if (name.startsWith('../') || win32.isAbsolute(name)) {
        throw new HooklineError(
          'bad-setting',
          `The template ${name} cannot go into the site. Keep it in the folder of ${configPath}, and name it by a relative path.`,
        );
      }
      paths.set(name, join(dirname(configPath), name));
    },
  });
  return paths;
}
