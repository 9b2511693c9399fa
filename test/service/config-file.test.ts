import assert from 'node:assert/strict';
import { loadConfig } from '../../src/service/config-file.js';
import { textCard } from '../support/cards.js';
import { configWith } from '../support/files.js';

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
    'a URL that is none': [
      'commands:\n  - name: a\n    url: erp.example\n',
      /line 3: url: must be an http/,
    ],
    'a missing URL': ['commands:\n  - name: a\n', /line 2: url: is missing/],
    'an unknown way to reply': [
      'commands:\n  - name: a\n    url: http://a/\n    reply: last\n',
      /line 4: reply: .*"first"/,
    ],
    'an unset secret': [
      'commands:\n  - name: a\n    secretEnv: NOPE\n    url: http://a/\n',
      /line 3: secretEnv: NOPE is not set/,
    ],
    'the usage of another command': [
      'commands:\n  - name: a\n    usage: b <x>\n    url: http://a/\n',
      /line 3: usage: must be the name/,
    ],
    'a name used twice': [
      'commands:\n  - { name: a, url: "http://a/" }\n  - { name: A, url: "http://a/" }\n',
      /line 3: name: is used twice/,
    ],
    'a star without quotes': ['commands:\n  - name: *\n    url: http://a/\n', /line 2: /],
    'a tab': ['hooks:\n  - name: a\n\tkey: b\n', /line 3: the indentation has a tab\./],
    'a no-break space': ['hooks:\n\u00a0 - name: a\n', /line 2: the indentation has a no-break/],
    'an em space': ['hooks:\n  - name: a\n    \u2003key: b\n', /line 3: .*space \(U\+2003\)/],
    'an odd space after a dash': ['hooks:\n  -\u00a0name: a\n', /line 2: .*no-break space/],
    'an odd space after a colon': ['hooks:\n  - name:\u00a0a\n', /line 2: the colon .*no-break/],
    'a mistake beside a text that has a tab': [
      'hooks:\n  - summary: |\n      a\n      \tb\n',
      /line 2: name: is missing/,
    ],
    'an empty name': ['hooks:\n  - name:\n', /line 2: name: /],
    'a broken key': ['hooks:\n  - name: a\n    key: ${a +}\n', /line 3: key: .*not an expression/],
  };
  for (const [name, [yaml, message]] of Object.entries(mistakes)) {
    it(`reports ${name} with its line`, () => {
      assert.throws(
        () =>
          loadConfig(
            configWith(yaml, { 'broken.json': '{\n"a" 1}', 'odd.json': textCard('${shout(a)}') }),
          ),
        message,
      );
    });
  }

  for (const empty of ['', "''", '" "', '~']) {
    const withEmpty = (start: string, keys: string): ReturnType<typeof loadConfig> =>
      loadConfig(configWith(start + keys.replace(/(\w+) ?/g, `    $1: ${empty}\n`)));
    const command = 'commands:\n  - name: a\n    url: http://a/\n';

    it(`takes "key: ${empty}" for unset`, () => {
      const keys =
        'usage description secretEnv reply replyProperty template fallback timeout users teams';
      const json = (value: unknown): unknown => JSON.parse(JSON.stringify(value));
      assert.deepEqual(json(withEmpty(command, keys)), json(withEmpty(command, '')));
      assert.deepEqual(json(withEmpty('hooks:\n  - name: a\n', 'template key summary').hooks), [
        { name: 'a' },
      ]);
    });
  }

  it('takes a time-out in quotes', () => {
    const env = configWith('commands:\n  - { name: a, url: "http://a/", timeout: "20" }\n');
    assert.equal(loadConfig(env).commands[0].timeout, 20);
  });

  it('is read as Windows saves it', () => {
    const windows = (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const env = configWith(windows('hooks:\n  - name: Café\n    template: cards\\a.json\n'), {
      'cards/a.json': windows(JSON.stringify(textCard('é'))),
    });
    const [{ name, template }] = loadConfig(env).hooks;
    assert.deepEqual([name, template.card({})], ['Café', textCard('é')]);
  });

  it('must exist when HOOKLINE_CONFIG names it', () => {
    assert.throws(
      () => loadConfig({ HOOKLINE_CONFIG: 'nowhere.yaml' }),
      /HOOKLINE_CONFIG names nowhere.yaml/,
    );
  });
});
