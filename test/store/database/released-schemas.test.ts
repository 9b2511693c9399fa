import assert from 'node:assert/strict';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MINUTE } from '../../../src/runtime/clock.js';
import { MIGRATIONS } from '../../../src/store/database/migrate.js';
import { FIXTURE_KEY, FIXTURES, readEverything, readFixture } from '../../fixtures/databases.js';
import { click } from '../../support/buttons.js';
import { wordsOf } from '../../support/cards.js';
import { onBothEngines, query } from '../../support/postgres.js';
import { World } from '../../support/world.js';

const schemas = readdirSync(FIXTURES).filter((name) => name.startsWith('schema-'));

/** Today's Hookline on a fixture's database, at the moment when that was written. */
async function reopen(schema, env) {
  const { data, facts } = readFixture(schema, env.DATABASE_URL ? 'postgres' : 'sqlite');
  const world = await World.empty({ ...env, HOOKLINE_SECRET_KEY: FIXTURE_KEY });
  if (env.DATABASE_URL) await query(env.DATABASE_URL, data.toString());
  else writeFileSync(join(world.dataDir, 'hookline.db'), data);
  world.clock.advance(facts.writtenAt - world.clock.now());
  for (const post of facts.posts) world.teams.workspace.save(post);
  await world.restart();
  return { world, ...facts };
}

/** `value` without the fields that were added after `old` was written. */
function shapedLike(old, value) {
  if (typeof old !== 'object' || !old || !value) return value;
  if (Array.isArray(old)) return value.map((item, index) => shapedLike(old[index], item));
  return Object.fromEntries(Object.keys(old).map((key) => [key, shapedLike(old[key], value[key])]));
}

describe('the database fixtures', () => {
  it('include today’s schema', () => {
    assert.ok(schemas.includes(`schema-${MIGRATIONS.length}`));
  });
});

for (const schema of schemas) {
  onBothEngines(`a database of ${schema}`, (envOf) => {
    it('opens with all that it held', async function () {
      const { world, everything } = await reopen(schema, await envOf(this));
      assert.deepEqual(shapedLike(everything, await readEverything(world)), everything);
    });

    it('goes on where it stopped', async function () {
      const { world, buttons, storm } = await reopen(schema, await envOf(this));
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
  });
}
