import assert from 'node:assert/strict';
import { shownUrl } from '../../src/model/feed-url.js';
import { changedFields, DEFAULT_SETTINGS, withRules } from '../../src/rules/hook-settings.js';

const FEED = 'https://ada:secret@news.example/feed';
const before = withRules(DEFAULT_SETTINGS, {
  feed: { url: FEED },
  alertmanagerUrl: 'https://ada:secret@alerts.example/',
  expiresAt: '2030-01-01T00:00:00Z',
});

describe('a change to a hook’s settings', () => {
  it('changes nothing if a form sends back what it was shown', () => {
    const shown = {
      ...before.rules,
      feed: { url: shownUrl(FEED) },
      expiresAt: '2030-01-01T01:00:00+01:00',
    };
    assert.deepEqual(changedFields(before, withRules(before, shown)), []);
  });

  it('keeps Alertmanager’s credential only for the same server', () => {
    assert.doesNotMatch(before.rules.alertmanagerUrl, /secret/);
    const fieldsAfter = (alertmanagerUrl) =>
      changedFields(before, withRules(before, { alertmanagerUrl }));
    assert.deepEqual(fieldsAfter('https://alerts.example/am'), ['alertmanagerUrl']);
    assert.deepEqual(fieldsAfter('https://other.example/'), [
      'alertmanagerUrl',
      'alertmanagerCredential',
    ]);
  });

  it('refuses a feed without a whole address', () => {
    assert.throws(() => withRules(DEFAULT_SETTINGS, { feed: { everySeconds: 600 } }), /is missing/);
    assert.throws(
      () => withRules(before, { feed: { url: 'https://a.example/?token=REDACTED' } }),
      /in full/,
    );
  });
});
