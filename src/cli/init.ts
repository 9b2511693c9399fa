import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { Command } from 'commander';
import { HooklineError } from '../runtime/errors.js';
import { packagePath } from '../runtime/package-info.js';
import { decodeText } from '../text/encoding.js';
import { isObject, tryParseJson } from '../text/json.js';

const STARTER = packagePath('examples/order-lookup');
const SCRIPTS = {
  start: 'node start.mjs',
  test: 'node --test',
  package: 'hookline package --app app.mjs',
};
const NPM_PLACEHOLDER = /no test specified/;

export const initCommand = new Command('init')
  .description('make a small working project: one command, its card and its test')
  .argument('[folder]', 'where to put it', '.')
  .action((folder: string) => {
    const taken = readdirSync(STARTER).filter((name) => existsSync(join(folder, name)));
    if (taken.length > 0) {
      throw new HooklineError(
        'conflict',
        `${resolve(folder)} already has ${taken.join(', ')}. Name another folder.`,
      );
    }
    const manifest = manifestFor(folder);
    cpSync(STARTER, folder, { recursive: true });
    cpSync(packagePath('.env.example'), join(folder, '.env.example'), { force: false });
    writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
    if (!existsSync(join(folder, '.gitignore')))
      writeFileSync(join(folder, '.gitignore'), 'node_modules/\ndata/\n.env\nazure.secrets.json\n');
    console.log(
      `Made a project in ${resolve(folder)}. There, run:\n\n  npm install\n  npm test\n  npm start\n\nThen say “order SO123456” in the sandbox.`,
    );
  });

/** The folder's package.json with what it lacks. It depends on this very copy of Hookline, unless it names one. */
function manifestFor(folder: string): object {
  const path = join(folder, 'package.json');
  const name = basename(resolve(folder))
    .toLowerCase()
    .replace(/[^a-z0-9.-]+/g, '-');
  const own = existsSync(path)
    ? tryParseJson(decodeText(readFileSync(path)))
    : { name, private: true };
  if (!isObject(own)) throw new HooklineError('bad-request', `${path} is not JSON.`);
  const scripts = Object.entries(isObject(own.scripts) ? own.scripts : {}).filter(
    ([, script]) => !NPM_PLACEHOLDER.test(String(script)),
  );
  return {
    ...own,
    scripts: { ...SCRIPTS, ...Object.fromEntries(scripts) },
    dependencies: {
      hookline: `file:${resolve(packagePath())}`,
      ...(isObject(own.dependencies) && own.dependencies),
    },
  };
}
