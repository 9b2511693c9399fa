import assert from 'node:assert/strict';
import { problemsOf } from '../support/card-parser.js';
import { cardOf } from '../support/cards.js';
import { assertShort } from '../support/events.js';
import { World } from '../support/world.js';
import { corpusFiles } from './corpus.js';

/** A folder of the corpus, and the `format` label of what is in it. */
const FORMATS = {
  github: /^github$/,
  gitlab: /^gitlab$/,
  'azure-devops': /^azure-devops$/,
  jira: /^jira$/,
  sns: /^(sns|cloudwatch)$/,
};

describe('services’ public payloads', () => {
  for (const [folder, format] of Object.entries(FORMATS)) {
    for (const { name, text } of corpusFiles(folder)) {
      it(`${name} is recognised, and is one short card`, async () => {
        const world = await World.start();
        const hook = await world.addHook();
        const cards = (await world.deliver(hook, text)).map(cardOf);
        const [{ id }] = await world.log(hook);
        const { body } = await world.api('GET', `/hooks/${hook.id}/messages/${id}`);
        assert.match(body.labels.format, format);
        assert.equal(cards.length, 1);
        assert.deepEqual(problemsOf(cards[0]), []);
        assertShort(cards[0], name);
      });
    }
  }
});
