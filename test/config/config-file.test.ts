import assert from 'node:assert/strict';
import { loadConfig } from '../../src/config/config-file.js';
import { configWith } from '../support/files.js';

const card = (text) => ({ type: 'AdaptiveCard', body: [{ type: 'TextBlock', text }] });

describe('hookline.yaml', () => {
  const mistakes = {
    'broken YAML': ['hooks:\n  - name: a\n   key: b\n', /line 3: /],
    'a misspelt field': ['hooks:\n  - name: a\n    templat: b\n', /line 3: .*"templat"/],
    'a missing field': ['hooks:\n  - name: a\n  - key: b\n', /line 3: name: is missing/],
    'a missing template': [
      'hooks:\n  - name: a\n    template: no.json\n',
      /line 3: template: .*no such file/,
    ],
    'a broken template': [
      'hooks:\n  - name: a\n    template: broken.json\n',
      /line 3: .*Broken JSON at line 2/,
    ],
    'an unknown function': [
      'hooks:\n  - name: a\n    template: odd.json\n',
      /line 3: .*shout\(a\)/,
    ],
    'a broken key': ['hooks:\n  - name: a\n    key: ${a +}\n', /line 3: key: .*not an expression/],
  };
  for (const [name, [yaml, message]] of Object.entries(mistakes)) {
    it(`reports ${name} with its line`, () => {
      assert.throws(
        () =>
          loadConfig(
            configWith(yaml, { 'broken.json': '{\n"a" 1}', 'odd.json': card('${shout(a)}') }),
          ),
        message,
      );
    });
  }

  it('is read as Windows saves it', () => {
    const windows = (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const env = configWith(windows('hooks:\n  - name: Café\n    template: cards\\a.json\n'), {
      'cards/a.json': windows(JSON.stringify(card('é'))),
    });
    const [{ name, template }] = loadConfig(env).hooks;
    assert.deepEqual([name, template.card({})], ['Café', card('é')]);
  });

  it('must exist when HOOKLINE_CONFIG names it', () => {
    assert.throws(
      () => loadConfig({ HOOKLINE_CONFIG: 'nowhere.yaml' }),
      /HOOKLINE_CONFIG names nowhere.yaml/,
    );
  });
});
