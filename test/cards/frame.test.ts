import assert from 'node:assert/strict';
import { inflateSync } from 'node:zlib';
import { problemsOf } from '../support/card-parser.js';
import { cardOf, elementsOf, wordsOf } from '../support/cards.js';
import { drawn } from '../support/drawn.js';
import { World } from '../support/world.js';

const bandOf = (themeColor) => drawn({ text: 'a', themeColor }, 'CI').card.body[0];

describe('a card’s frame', () => {
  it('has a stripe in the true colour, beside the nearest style', () => {
    for (const spelling of ['663399', '#639', 'RebeccaPurple', 'rgb(102, 51, 153)']) {
      const { style, backgroundImage } = bandOf(spelling);
      const png = Buffer.from(backgroundImage.url.split(',')[1], 'base64');
      const pixels = inflateSync(png.subarray(png.indexOf('IDAT') + 4));
      assert.deepEqual(
        [style, backgroundImage.fillMode, pixels.toString('hex', 1, 4)],
        ['accent', 'RepeatHorizontally', '663399'],
      );
    }
    assert.equal(bandOf('warning').backgroundImage, undefined);
  });

  it('shows the hook’s icon beside its name', async () => {
    const world = await World.start();
    const iconUrl = 'https://img.example/ci.png';
    const hook = await world.addHook('*CI*', world.alerts, { iconUrl });
    const [message] = await world.deliver(hook, { text: 'a', themeColor: 'f00' });
    const card = cardOf(message);
    assert.deepEqual(
      [elementsOf(card, 'Image').map(({ url }) => url), wordsOf(message), problemsOf(card)],
      [[iconUrl], '*CI*\na', []],
    );
    const change = await world.api('PATCH', `/hooks/${hook.id}`, { iconUrl: 'javascript:a' });
    assert.match(change.body.error.message, /iconUrl: must be the https address/);
  });
});
