import assert from 'node:assert/strict';
import { Lease } from '../../src/delivery/lease.js';
import { TimerRunner } from '../../src/hooks/timer-runner.js';
import { SECOND } from '../../src/runtime/clock.js';
import { Scheduler } from '../../src/runtime/scheduler.js';
import { onCleanup } from '../support/cleanup.js';
import { failNextWrite, nothingClaimed, WRITE_FAULTS } from '../support/database-faults.js';
import { eventually } from '../support/eventually.js';
import { onBothEngines } from '../support/postgres.js';
import { World } from '../support/world.js';

const CLAIM = /^update "timers" set "owner" = \S+ where/;
const FINISH = /^delete from "timers" where "id" =/;

onBothEngines('the timer runner', (envOf) => {
  let world, timers, set, fired, handle;
  beforeEach(async function () {
    world = await World.start(await envOf(this));
    const { clock, service } = world;
    const hook = await world.addHook();
    const log = { warn: () => undefined };
    timers = service.store.timers;
    fired = [];
    handle = async (timer) => (await timers.finish(timer)) && fired.push(timer.id);
    set = (...ids) =>
      service.store.write([], (tx) =>
        tx.timers.set(
          ids.map((id, age) => ({
            id,
            kind: 'test',
            data: null,
            hookId: hook.id,
            dueAt: clock.now() - 100 + age,
          })),
        ),
      );

    const lease = new Lease(service.store.replicas, clock);
    const scheduler = new Scheduler(clock, log);
    const runner = new TimerRunner(
      { test: (...given) => handle(...given) },
      { timers, lease, clock, log },
      scheduler,
    );
    service.store.announcements.on('timers', runner.wake);
    onCleanup(() => scheduler.stop().then(() => runner.settled()));
  });

  it('fires a timer once, whichever way its claim fails', async () => {
    for (const answer of WRITE_FAULTS) {
      const fault = failNextWrite(world, CLAIM, answer);
      await set(answer);
      await eventually(() => fired.includes(answer), 3 * SECOND);
      fault.check();
    }
    await nothingClaimed(world);
    assert.deepEqual(fired, WRITE_FAULTS);
  });

  it('fires a timer that could be neither finished nor released', async () => {
    const until = world.clock.now() + 2 * SECOND;
    const isEnding = (sql) =>
      FINISH.test(sql) || /^update "timers" set "owner" = \S+, "due_at"/.test(sql);
    world.database.fault = (sql) =>
      isEnding(sql) && world.clock.now() < until ? 'refused' : undefined;
    await set('a');
    await eventually(() => fired.length > 0, 6 * SECOND);
    assert.ok(world.clock.now() >= until);
    assert.deepEqual(fired, ['a']);
  });

  it('calls a handler again later, if it returned without finishing its timer', async () => {
    const times = [];
    const finish = handle;
    handle = async (timer) => times.push(world.clock.now()) > 1 && finish(timer);
    await set('a');
    await eventually(() => fired.length > 0, 20 * SECOND);
    assert.equal(times.length, 2);
    assert.ok(times[1] - times[0] >= 15 * SECOND);
  });

  it('goes on beside a slow timer, and does not start that one twice', async () => {
    let starts = 0;
    const finish = handle;
    handle = async (timer, stopping) => {
      if (timer.id !== 'slow') return finish(timer);
      starts++;
      await world.clock.sleep(60 * SECOND, stopping);
    };
    await set('slow', ...'abcdefghijkl');
    await world.clock.sleep(2 * SECOND);
    assert.deepEqual([fired.toSorted().join(''), starts], ['abcdefghijkl', 1]);
  });
});
