import { timeOutQuestion } from '../actions/kinds/answer.js';
import { noteTrouble } from '../delivery/note-trouble.js';
import { READS_AT_ONCE } from '../feeds/fetcher.js';
import { escalate } from '../hooks/alert-events.js';
import { cleanUp } from '../hooks/clean-up.js';
import { findAwaitedChannels, releaseAwaitedChannels } from '../hooks/declared.js';
import { watchHeartbeat } from '../hooks/heartbeats.js';
import { tellChannel } from '../hooks/notices.js';
import { inOneWrite, TimerRunner, type TimerHandlers } from '../hooks/timer-runner.js';
import { MINUTE, SECOND } from '../runtime/clock.js';
import { Scheduler, type NextRun } from '../runtime/scheduler.js';
import { sealOldText } from '../store/keys/old-text.js';
import { prune, pruneRemovedHooks } from '../store/retention.js';
import type { Parts } from './parts.js';
import { stepAsideForNewerSchema } from './step-aside.js';

// Everything that the service does without being asked. Work that is due at a known time is a timer.
// The other jobs are woken by the events that concern them, and poll slowly as a safety net.

/** How often to look for clicks whose replica has died. Both intervals are shorter than a replica's lease. */
const LOOK_FOR_ORPHANS = { idle: 8 * SECOND, whileClicksRun: 2 * SECOND };
const LOOK_FOR_DELAYS = 20 * SECOND;

export interface Schedule {
  scheduler: Scheduler;
  timers: TimerRunner;
}

export function startSchedule(parts: Parts): Schedule {
  const { store, lease, clock, log } = parts;
  const scheduler = new Scheduler(clock, log);
  const options = { timers: store.timers, poolSizes: { feed: READS_AT_ONCE }, lease, clock, log };
  const timers = new TimerRunner(timerHandlers(parts), options, scheduler);
  store.announcements.on('timers', timers.wake);
  scheduleWatches(parts, scheduler);
  scheduleUpkeep(parts, scheduler);
  stepAsideForNewerSchema(parts, scheduler);
  return { scheduler, timers };
}

function timerHandlers(parts: Parts): TimerHandlers {
  const { write } = parts.store;
  return {
    escalation: inOneWrite(write, escalate),
    question: inOneWrite(write, timeOutQuestion),
    notice: inOneWrite(write, tellChannel),
    expiry: inOneWrite(write, (tx, { hookId, data }) =>
      noteTrouble(tx, hookId, { expiresAt: data }),
    ),
    heartbeat: (timer) => watchHeartbeat(parts, timer),
    mute: (timer) => parts.mutes.sumUp(timer),
    feed: (timer) => parts.feeds.check(timer),
    'clean-up': (timer, stopping) => cleanUp(parts, timer, stopping),
  };
}

function scheduleWatches(parts: Parts, scheduler: Scheduler): void {
  const { store, notices, clicks, channels, clock } = parts;
  const release = (): Promise<void> => releaseAwaitedChannels(store);
  store.directory.on('met', scheduler.every(MINUTE, 'release what waits for an install', release));
  const follow = async (): Promise<NextRun> => ({
    inMs: (await notices.followChannels()) ? 0 : MINUTE,
  });
  store.directory.on('goneOrBack', scheduler.every(MINUTE, 'look for lost channels', follow));
  scheduler.every(MINUTE, 'look for declared channels', () => findAwaitedChannels(store, channels));
  scheduler.every(LOOK_FOR_ORPHANS.idle, 'look for interrupted clicks', async () => ({
    inMs: (await clicks.endOrphans()) ? LOOK_FOR_ORPHANS.whileClicksRun : LOOK_FOR_ORPHANS.idle,
  }));
  // A backlog may be old only because Hookline was down, so it first gets some time to go out.
  const startedAt = clock.monotonic();
  scheduler.every(LOOK_FOR_DELAYS, 'look for late backlogs', async () => {
    if (clock.monotonic() - startedAt >= LOOK_FOR_DELAYS) await notices.noteDelays();
  });
}

function scheduleUpkeep(parts: Parts, scheduler: Scheduler): void {
  const { settings, store, notices, vault, clock } = parts;
  const { database, quota, uptime } = store;
  // These three make no query unless something has happened.
  scheduler.every(SECOND, 'note that this replica is up', () => uptime.tick());
  scheduler.every(SECOND, 'record refused posts', () => notices.saveRefusals());
  scheduler.every(SECOND, 'record whether the bot can sign in', () => store.signIn.save());

  scheduler.every(5 * SECOND, 'record the uptime', async () => {
    await uptime.extend();
  });
  scheduler.every(5 * SECOND, 'free what removed hooks held', async (stopping) => {
    if (quota.isDiskShort) await pruneRemovedHooks(database.sql, true, clock, stopping);
  });
  scheduler.every(MINUTE, 'seal old text', (stopping) => sealOldText(database, vault, stopping));
  scheduler.every(10 * MINUTE, 'prune old data', async (stopping) => {
    await pruneRemovedHooks(database.sql, quota.isDiskShort, clock, stopping);
    await prune(database.sql, settings, clock, stopping);
  });
}
