import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { siteFiles } from '../../src/setup/site-files.js';
import { folderWith } from '../support/files.js';

/** Hookline as a project installs it, with two versions of `b`. */
const project = (files = {}) =>
  folderWith({
    'node_modules/h/package.json': {
      dependencies: { a: '1', b: '2' },
      devDependencies: { tool: '1' },
    },
    'node_modules/h/.env': 'A=secret',
    'node_modules/h/data/secret.key': 'secret',
    'node_modules/h/appPackage/manifest.json': {},
    'node_modules/h/dist/main.js': 'console.log(require("a"), require("b"))',
    'node_modules/h/dist/main.d.ts': '',
    'node_modules/h/node_modules/b/package.json': {},
    'node_modules/h/node_modules/b/index.js': 'module.exports = 2',
    'node_modules/a/package.json': {
      dependencies: { b: '1' },
      optionalDependencies: { tool: '1' },
    },
    'node_modules/a/index.js': 'module.exports = require("b")',
    'node_modules/a/.env': 'A=secret',
    'node_modules/b/package.json': { peerDependencies: { a: '1' } },
    'node_modules/b/index.js': 'module.exports = 1',
    'node_modules/tool/package.json': {},
    ...files,
  });
const filesOf = (dir) => siteFiles(join(dir, 'node_modules/h'), join(dir, 'my.yaml'));

describe('the site’s files', () => {
  it('run by themselves, and hold no tool, data or .env', () => {
    const files = filesOf(project());
    const output = execFileSync(process.execPath, [join(folderWith(files), 'dist/main.js')]);
    assert.equal(String(output), '1 2\n');
    assert.deepEqual(
      Object.keys(files).filter((name) => /tool|\.env|data|\.d\.ts|\\/.test(name)),
      [],
    );
  });

  it('include hookline.yaml and its cards, and refuse a card outside its folder', () => {
    const yaml = (path) => ({ 'my.yaml': `hooks:\n  - name: a\n    template: ${path}` });
    const files = filesOf(project({ ...yaml('.\\cards\\a.json'), 'cards/a.json': 'card' }));
    assert.equal(String(files['cards/a.json']), 'card');
    assert.match(String(files['hookline.yaml']), /^hooks/);
    assert.throws(() => filesOf(project(yaml('../a.json'))), /cannot go into the site/);
  });
});
