import assert from 'node:assert/strict';
import { click } from '../../support/buttons.js';
import { eventually } from '../../support/eventually.js';
import { onBothEngines } from '../../support/postgres.js';
import { flood, namesIn, texts } from '../../support/queueing.js';
import { World } from '../../support/world.js';

onBothEngines('a channel whose digests give way to senders', (envOf) => {
  let world, hook;
  beforeEach(async function () {
    world = await World.start(await envOf(this), { isBusy: () => true });
    hook = await world.addHook();
  });

  /** Runs `act` while Teams is taking a storm's first digest, which is full. Returns the time. */
  async function duringDigest(act) {
    let actedAt;
    world.teams.connector.fault = async () => {
      world.teams.connector.fault = () => undefined;
      await act();
      actedAt = world.clock.now();
    };
    const long = texts(200).map(({ text }) => ({ text: text + ' word'.repeat(300) }));
    await flood(world, hook, long);
    return eventually(() => actedAt);
  }

  it('sends the next digest 2.1 s later', async () => {
    await duringDigest(() => undefined);
    await eventually(() => world.messages().length >= 2);
    const [first, second] = world.messages();
    assert.ok(namesIn([first]).length > 1);
    assert.ok(second.sentAt - first.sentAt >= 2100);
  });

  it('shows an answer without waiting for that', async () => {
    const [question] = await world.deliver(hook, { question: 'Go?', choices: ['Yes', 'No'] });
    const answeredAt = await duringDigest(() => click(world, question));
    await eventually(() => world.calls.some(({ kind }) => kind === 'update'));
    assert.ok(world.clock.now() - answeredAt < 1000);
  });

  it('takes another hook’s post at once after the storm is discarded', async () => {
    const other = await world.addHook('Other');
    const discardedAt = await duringDigest(() => world.api('POST', `/hooks/${hook.id}/discard`));
    await world.clock.sleep(50);
    const { content, sentAt } = (await world.deliver(other, 'later')).at(-1);
    assert.equal(content.summary, 'later');
    assert.ok(sentAt - discardedAt < 1000);
  });
});
