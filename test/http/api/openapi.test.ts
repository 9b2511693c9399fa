import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { packagePath } from '../../../src/runtime/package-info.js';
import { click, httpPost } from '../../support/buttons.js';
import { World } from '../../support/world.js';

const { paths, components } = parse(readFileSync(packagePath('docs/openapi.yaml'), 'utf8'));

describe('docs/openapi.yaml', () => {
  it('describes exactly the routes that are mounted', async () => {
    const described = Object.entries(paths).flatMap(([path, item]) =>
      Object.keys(item)
        .filter((key) => key !== 'parameters')
        .map((method) => `${method.toUpperCase()} ${path.replace(/\{(\w+)\}/g, ':$1')}`),
    );
    const { routes } = (await World.start()).service.host;
    assert.deepEqual(
      described.sort(),
      routes.filter((route) => !route.includes('/assets/')).sort(),
    );
  });

  it('names exactly the fields that the API gives', async () => {
    const world = await World.start();
    const hook = await world.addHook();
    await click(
      world,
      (await world.deliver(hook, { text: 'a', potentialAction: [httpPost('ftp://refused')] }))[0],
    );
    const lists = {
      Hook: '/hooks',
      Channel: '/channels',
      Message: `/hooks/${hook.id}/messages`,
      Click: `/hooks/${hook.id}/clicks`,
    };
    for (const [name, path] of Object.entries(lists)) {
      const { properties, $ref } = components.schemas[name];
      const described = { ...properties, ...($ref && components.schemas.Rules.properties) };
      assert.deepEqual(
        Object.keys((await world.api('GET', path)).body.items[0]).sort(),
        Object.keys(described).sort(),
        name,
      );
    }
  });
});
