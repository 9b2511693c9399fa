import assert from 'node:assert/strict';
import { nextAlert } from '../../src/rules/alerts/alert-life.js';
import { HOUR, MINUTE } from '../../src/runtime/clock.js';
import { NOW } from '../support/plain-hook.js';

const DISK = [['alertname', 'Disk']];
const ON_DB_1 = [...DISK, ['instance', 'db-1']];
const ESCALATION = { afterSeconds: 600, mention: ['boss'] };
const escalate = (mutedUntil = null) => ({ type: 'escalate', escalation: ESCALATION, mutedUntil });
const silence = (hours, matchers = ON_DB_1) => ({
  type: 'silence',
  silence: { by: 'Ada', until: NOW + hours * HOUR, matchers },
});
const lastNews = ({ news }) => news.at(-1)?.text;

/** A post that names these members. `known` are those that the alert had before. */
function report(
  alert,
  names,
  { known = names, resolved = false, mayRemind = true, parts = [] } = {},
) {
  const members = names.map((name) => ({
    fingerprint: name,
    name,
    rank: 1,
    resolved,
    membership: alert && known.includes(name) ? { alertId: alert.id, rank: 1 } : undefined,
  }));
  const group = { members, matchers: names.length === 1 ? ON_DB_1 : DISK };
  const post = {
    hookId: 'hook',
    key: 'key',
    summary: 'Disk',
    mayRemind,
    report: { resolved, group },
  };
  return { type: 'report', post, members, parts };
}

const fired = () => nextAlert(undefined, report(undefined, ['db-1']), NOW).alert;
const after = (alert, event, ms = HOUR) => nextAlert(alert, event, NOW + ms).alert;

describe('an alert’s life', () => {
  it('tells of a member that joins, and reminds of an unchanged alert unless it is muted', () => {
    const alert = fired();
    assert.equal(
      lastNews(after(alert, report(alert, ['db-1', 'db-2'], { known: ['db-1'] }))),
      '🔥 Now firing: db-2',
    );
    assert.equal(lastNews(after(alert, report(alert, ['db-1']))), '⏰ Reminder. Disk');
    assert.deepEqual(after(alert, report(alert, ['db-1'], { mayRemind: false })).news, alert.news);
    assert.deepEqual(after(alert, report(alert, ['db-1']), 1).news, alert.news);
  });

  it('resolves the same alert, and begins a new one when it fires again', () => {
    const alert = fired();
    const ended = after(alert, report(alert, ['db-1'], { resolved: true }));
    assert.deepEqual([ended.id, ended.resolved], [alert.id, true]);
    const again = after(ended, report(ended, ['db-1']), 2 * HOUR);
    assert.notEqual(again.id, alert.id);
    assert.equal(again.resolved, false);
  });

  it('sets each escalation once, and escalates until someone acknowledges', () => {
    const route = { type: 'route', escalations: [ESCALATION] };
    const { alert, timers } = nextAlert(fired(), route, NOW);
    assert.deepEqual(
      timers.map(({ dueAt }) => dueAt),
      [NOW + 10 * MINUTE],
    );
    assert.deepEqual(nextAlert(alert, route, NOW).timers, []);
    assert.deepEqual(after(alert, escalate()).news.at(-1).mention, ['boss']);

    const taken = after(alert, { type: 'acknowledge', by: 'Ada' });
    assert.deepEqual(nextAlert(taken, escalate(), NOW), {});
    assert.deepEqual(after(taken, report(taken, ['db-1'])).news, taken.news);
    assert.throws(() => after(taken, { type: 'acknowledge', by: 'Bob' }), /Ada already has/);
  });

  it('postpones an escalation to the end of a mute', () => {
    assert.deepEqual(nextAlert(fired(), escalate(NOW + HOUR), NOW), { postponedUntil: NOW + HOUR });
  });

  it('stays silenced for the longest silence, and only until something outside it fires', () => {
    const silenced = after(fired(), silence(4));
    assert.deepEqual(nextAlert(silenced, silence(1), NOW), {});
    assert.deepEqual(nextAlert(silenced, escalate(), NOW), {});
    const wider = after(silenced, report(silenced, ['db-1', 'db-2'], { known: ['db-1'] }));
    assert.equal(wider.silenced, undefined);
    assert.deepEqual(nextAlert(wider, silence(4), NOW), {});
  });

  it('remembers the alerts that were merged into it', () => {
    const [alert, part] = [fired(), fired()];
    const merged = after(alert, report(alert, ['db-1'], { parts: [part] }));
    assert.deepEqual(
      merged.absorbed.map(({ id }) => id),
      [part.id],
    );
    assert.equal(after(part, { type: 'supersede' }).resolved, true);
  });

  it('ignores timers and silences once it has resolved, and tells a person why', () => {
    const ended = { ...fired(), resolved: true };
    for (const event of [escalate(), silence(1)])
      assert.deepEqual(nextAlert(ended, event, NOW), {});
    assert.throws(() => after(ended, { type: 'acknowledge', by: 'Ada' }), /already resolved/);
    assert.throws(() => after(undefined, { type: 'acknowledge', by: 'Ada' }), /no longer known/);
  });
});
