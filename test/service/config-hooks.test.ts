import assert from 'node:assert/strict';
import { loadConfig } from '../../src/service/config-file.js';
import { configWith } from '../support/files.js';

const TOKEN = 'ab12'.repeat(8);
const ENV = { A: TOKEN, SAME: TOKEN.toUpperCase(), B: 'c3'.repeat(16), WEAK: 'ab12ab12' };
const CHANNEL = '    channelId: 19:a@thread.tacv2\n';
const NAMED = 'hooks:\n  - name: a\n';
const DECLARED = `${NAMED}${CHANNEL}    tokenEnv: A\n`;
const load = (yaml) => loadConfig({ ...ENV, ...configWith(yaml) });

describe('the hooks of hookline.yaml', () => {
  const mistakes = {
    'a channel alone': [NAMED + CHANNEL, /line 2: tokenEnv: is missing/],
    'a token alone': [`${NAMED}    tokenEnv: A\n`, /line 2: channelId: is missing/],
    'a field of a design': [`${NAMED}    digest: false\n`, /line 3: digest: needs channelId/],
    'a weak token': [DECLARED.replace(': A', ': WEAK'), /line 4: tokenEnv: WEAK must hold 32 hex/],
    'an unset token': [DECLARED.replace(': A', ': NOPE'), /line 4: tokenEnv: NOPE is not set/],
    'a pasted token': [DECLARED.replace(': A', `: ${TOKEN}`), /line 4: .*not the secret itself/],
    'a shared token': [
      `${DECLARED}  - name: b\n${CHANNEL}    tokenEnv: SAME\n`,
      /line 7: tokenEnv: SAME holds the token of “a”/,
    ],
    'a name twice in a channel': [
      `${DECLARED}  - name: A\n${CHANNEL}    tokenEnv: B\n`,
      /line 5: name: is used twice/,
    ],
    'an id from a link': [DECLARED.replace('19:a@', '19%3Aa%40'), /line 3: channelId: must look/],
    'a channel’s name in a route': [
      `${DECLARED}    routes:\n      - channels: [Alerts]\n`,
      /line 6: channels: must look/,
    ],
    'a wrong type': [`${DECLARED}    paused: soon\n`, /line 5: paused: must be true or false/],
    'an unquoted negation': [
      `${DECLARED}    routes:\n      - when:\n          env: !staging\n`,
      /line 7: Put a value/,
    ],
    'a proof with no secret': [
      `${DECLARED}    proof: { scheme: github }\n`,
      /line 5: secretEnv: is missing/,
    ],
    'a secret of the wrong shape': [
      `${DECLARED}    proof: { secretEnv: B }\n`,
      /line 5: secretEnv: must be whsec_/,
    ],
  };
  for (const [name, [yaml, message]] of Object.entries(mistakes)) {
    it(`reports ${name} with its line, and no token`, () => {
      assert.throws(() => load(yaml), message);
      assert.throws(
        () => load(yaml),
        (error) => !/ab12/i.test(error.message),
      );
    });
  }

  it('keeps a pattern as typed, and lets hundreds of entries share routes', () => {
    const names = Array.from({ length: 300 }, (_, n) => `T${n}`);
    const more = names.map(
      (name) => `  - name: ${name}\n${CHANNEL}    tokenEnv: ${name}\n    routes: *all\n`,
    );
    const { declared } = loadConfig({
      ...ENV,
      ...Object.fromEntries(names.map((name, n) => [name, String(n).padStart(32, 'f')])),
      ...configWith(
        `${DECLARED}    feed:\n    routes: &all\n      - when: { version: 1.10 }\n${more.join('')}`,
      ),
    });
    assert.deepEqual(declared[300].rules.routes, [{ when: { version: '1.10' } }]);
  });

  it('needs no token for the commands alone', () => {
    assert.deepEqual(loadConfig(configWith(DECLARED), { withHooks: false }).declared, []);
  });
});
