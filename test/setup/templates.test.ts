import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import pg from 'pg';
import { parse } from 'yaml';
import { readSettings } from '../../src/config/settings.js';
import { packagePath } from '../../src/runtime/package-info.js';
import { loadConfig } from '../../src/service/config-file.js';

const read = (path) => readFileSync(packagePath(path), 'utf8');
const arm = JSON.parse(read('deploymentTemplates/azuredeploy.json'));
const appSettings = arm.resources.find(
  ({ type }) => type === 'Microsoft.Web/sites/config',
).properties;
// The driver reads PGPASSWORD, as a test below shows.
const { PGPASSWORD, ...composeSettings } = parse(read('deploymentTemplates/compose.yaml')).services
  .hookline.environment;
const BOT = { MicrosoftAppId: 'a', MicrosoftAppTenantId: 't', MicrosoftAppPassword: 'p' };

/** Found by watching which names a start asks the environment for. */
function namesRead() {
  const names = new Set();
  const env = new Proxy(
    { ...BOT, HOOKLINE_OUTGOING_SECRET_ORDERS: 'c2VjcmV0' },
    { get: (values, name) => (names.add(name), values[name]) },
  );
  readSettings(env);
  loadConfig(env);
  return names;
}

describe('deployment templates', () => {
  const named = {
    'the ARM template': Object.keys(appSettings),
    'the compose file': Object.keys(composeSettings),
    'the Dockerfile': read('deploymentTemplates/Dockerfile').match(/(?<=^ENV )\w+/gm),
    '.env.example': read('.env.example').match(/(?<=^(# )?)\w+(?==)/gm),
  };
  for (const [file, names] of Object.entries(named)) {
    it(`name in ${file} only settings that the code reads`, () => {
      assert.ok(names.length > 1);
      assert.deepEqual(
        names.filter((name) => !namesRead().has(name)),
        [],
      );
    });
  }

  it('have every setting that the code reads explained in the docs', () => {
    const docs = read('docs/settings.md');
    assert.deepEqual(
      [...namesRead()].filter((name) => !docs.includes(name.replace(/ORDERS$/, ''))),
      [],
    );
  });

  it('declare each parameter and variable that they use, and use each that they declare', () => {
    for (const kind of ['parameters', 'variables']) {
      const used = new Set(JSON.stringify(arm).match(new RegExp(`(?<=${kind}\\(')\\w+`, 'g')));
      assert.deepEqual([...used].sort(), Object.keys(arm[kind]).sort());
    }
    const { parameters } = JSON.parse(read('deploymentTemplates/azuredeploy.parameters.json'));
    for (const name of Object.keys(parameters))
      assert.notEqual(arm.parameters[name].type, 'securestring');
  });

  it('keep secrets in Key Vault, and write the encryption key only when one is given', () => {
    for (const [name, value] of Object.entries(appSettings)) {
      assert.equal(
        value.includes('@Microsoft.KeyVault('),
        /SECRET|TOKEN|DATABASE_URL|Password/.test(name),
        name,
      );
    }
    const { condition, properties } = arm.resources.find(({ name }) =>
      name.includes('/secret-key'),
    );
    assert.deepEqual(
      [condition, properties.value, arm.parameters.newSecretKey.defaultValue],
      ["[not(empty(parameters('newSecretKey')))]", "[parameters('newSecretKey')]", ''],
    );
  });

  it('name each secret that they write by its version, so that a change is not cached', () => {
    const secrets = arm.resources.filter(({ type }) => type.endsWith('/secrets'));
    assert.equal(secrets.length, 4);
    for (const { name, apiVersion } of secrets) {
      const secret = /\/([\w-]+)'/.exec(name)[1];
      assert.ok(apiVersion >= '2026-02-01');
      assert.ok(
        JSON.stringify(appSettings).includes(`'${secret}'), '${apiVersion}').secretUriWithVersion`),
        secret,
      );
    }
  });

  it('hand the driver any password of the compose file as it is', () => {
    assert.equal(PGPASSWORD, '${POSTGRES_PASSWORD}');
    const { env } = process;
    process.env = { PGPASSWORD: 'a/b@c$d#e%2F%' };
    try {
      const { host, user, password } = new pg.Client(composeSettings.DATABASE_URL);
      assert.deepEqual([host, user, password], ['postgres', 'hookline', 'a/b@c$d#e%2F%']);
    } finally {
      process.env = env;
    }
  });

  it('are backed by a start that refuses SQLite on App Service, and an unresolved reference', () => {
    assert.throws(
      () => readSettings({ WEBSITE_SITE_NAME: 'a' }),
      /DATABASE_URL is needed on App Service/,
    );
    for (const name of [
      'HOOKLINE_ADMIN_TOKEN',
      'HOOKLINE_SECRET_KEY',
      'DATABASE_URL',
      'MicrosoftAppPassword',
      'HOOKLINE_OUTGOING_SECRET_A',
    ]) {
      assert.throws(
        () => readSettings({ ...BOT, [name]: '@Microsoft.KeyVault(VaultName=a;SecretName=b)' }),
        new RegExp(`${name} is a Key Vault reference`),
      );
    }
  });
});
