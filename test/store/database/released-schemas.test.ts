import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { MINUTE } from '../../../src/runtime/clock.js';
import { MIGRATIONS } from '../../../src/store/database/migrate.js';
import { FIXTURE_KEY, FIXTURES, readEverything } from '../../fixtures/databases.js';
import { click } from '../../support/buttons.js';
import { wordsOf } from '../../support/cards.js';
import { runCommand } from '../../support/command.js';
import { eventually } from '../../support/eventually.js';
import { rawDatabase } from '../../support/raw-database.js';
import { onBothEngines } from '../../support/postgres.js';
import { reopen, shapedLike } from '../../support/reopen.js';

/** From a summary, and from a digest. */
const SENDERS_WORDS = /Queued|Held|#22#/;
const WITH_CLEAR_TEXT = ['schema-5', 'schema-7'];
const schemas = readdirSync(FIXTURES).filter((name) => name.startsWith('schema-'));

/** Leaves the world with nothing but a new key. */
async function changeKey(world) {
  world.env.HOOKLINE_SECRET_KEY = randomBytes(32).toString('base64');
  const env = { ...world.env, HOOKLINE_OLD_SECRET_KEYS: FIXTURE_KEY };
  const { code, stdout, stderr } = await runCommand(['rekey'], { env });
  assert.equal(code, 0, stderr);
  assert.match(stdout, /messages: (\d+) of \1\n[^]*no longer needed/);
  assert.doesNotMatch(await rawDatabase(world), SENDERS_WORDS);
}

describe('the database fixtures', () => {
  it('include today’s schema', () => {
    assert.ok(schemas.includes(`schema-${MIGRATIONS.length}`));
  });
});

for (const schema of schemas) {
  onBothEngines(`a database of ${schema}`, (envOf) => {
    if (WITH_CLEAR_TEXT.includes(schema))
      it('has its clear text sealed, unasked', async function () {
        const { world, everything } = await reopen(schema, await envOf(this), async (stopped) =>
          assert.match(await rawDatabase(stopped), SENDERS_WORDS),
        );
        await eventually(async () => !SENDERS_WORDS.test(await rawDatabase(world)));
        assert.deepEqual(shapedLike(everything, await readEverything(world)), everything);
      });

    for (const [when, prepare] of [
      ['', undefined],
      [' after a rekey', changeKey],
    ]) {
      it(`opens with all that it held${when}`, async function () {
        const { world, everything } = await reopen(schema, await envOf(this), prepare);
        assert.deepEqual(shapedLike(everything, await readEverything(world)), everything);
      });

      it(`goes on where it stopped${when}`, async function () {
        const { world, buttons, storm } = await reopen(schema, await envOf(this), prepare);
        // The local Teams is on another port now, which any activity tells.
        await world.teams.client.install(world.general);
        world.clock.advance(11 * MINUTE);
        await world.drained(buttons);

        assert.match(await click(world, world.messages()[0]), /its target is at a private address/);
        await world.deliver(buttons, 'A repeat', { 'Idempotency-Key': 'once' });
        await world.api('POST', `/hooks/${buttons.id}/retry`);
        const posts = await world.deliver(buttons, 'Moving', { 'Hookline-Key': 'queue' });
        assert.deepEqual(posts.map(wordsOf), [
          'Buttons\nMoving',
          'Earlier',
          'Buttons\nQueued',
          'Buttons\nFailed',
        ]);

        assert.equal((await world.post(storm, 'Unsigned')).status, 401);
        await world.api('DELETE', `/hooks/${storm.id}/signing-secret`);
        await world.api('PATCH', `/hooks/${storm.id}`, { paused: false });
        const [, digest, held] = await world.deliver(storm, 'Edited', { 'Hookline-Key': '1' });
        assert.match(wordsOf(digest), /#0#[^#]*Edited[^#]*#2#/);
        assert.equal(wordsOf(held), 'Storm\nHeld');
      });
    }
  });
}
