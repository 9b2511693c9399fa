import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { systemClock } from '../../../src/runtime/clock.js';
import { Vault } from '../../../src/runtime/secrets.js';
import { migrate, MIGRATIONS } from '../../../src/store/database/migrate.js';
import { openDatabase } from '../../../src/store/database/open-database.js';
import { openStore } from '../../../src/store/store.js';
import { onCleanup, scratchDir } from '../../support/cleanup.js';
import { onBothEngines } from '../../support/postgres.js';

const addTable = (sql) => sql.schema.createTable('extra').addColumn('id', 'text').execute();

onBothEngines('opening a store', (envOf) => {
  let database;
  beforeEach(async function () {
    const databaseUrl = (await envOf(this)).DATABASE_URL;
    database = await openDatabase({ databaseUrl, dataDir: scratchDir() }, console);
    onCleanup(() => database.close());
  });

  it('leaves nothing behind of a migration that fails', async () => {
    const failing = (sql) => addTable(sql).then(() => Promise.reject(new Error('halfway')));
    await assert.rejects(migrate(database, [...MIGRATIONS, failing]), /halfway/);
    await assert.doesNotReject(migrate(database, [...MIGRATIONS, addTable]));
  });

  it('refuses a schema from a later release', async () => {
    await migrate(database, [...MIGRATIONS, addTable]);
    await assert.rejects(migrate(database), /Upgrade Hookline/);
  });

  it('refuses another key than the one it was written with', async () => {
    await openStore(database, new Vault(randomBytes(32)), systemClock);
    await assert.rejects(
      openStore(database, new Vault(randomBytes(32)), systemClock),
      /HOOKLINE_SECRET_KEY/,
    );
  });
});
