import assert from 'node:assert/strict';
import { openSandbox } from '../support/browser.js';

describe('the sandbox page', () => {
  it('goes from hook add to a delivered card', async function () {
    const { page, feed, say, post, problems } = await openSandbox(this);
    await page.getByRole('button', { name: 'Releases' }).click();
    await say('hook add Jenkins');
    await page.getByRole('button', { name: 'Show the URL' }).click();
    const url = await page.getByRole('dialog').getByRole('textbox').inputValue();
    await page.keyboard.press('Escape');

    await page.getByLabel('Hook URL').fill(url);
    await post('Failed build');
    const card = feed.locator('.card', { hasText: 'checkout: build 482 failed' });
    assert.match(await card.innerText(), /^Jenkins[^]*3 of 214 tests failed[^]*View build/);
    assert.ok(!(await feed.innerHTML()).includes(url.slice(-32)));
    assert.deepEqual(problems, []);
  });

  it('answers help through both doors', async function () {
    const { feed, say } = await openSandbox(this);
    await say('@Webhook help');
    await say('help');
    for (const author of ['webhook', 'bot']) {
      assert.match(
        await feed.locator(`.message.${author}`, { hasText: 'What I can do' }).innerText(),
        /hook add <name>/,
      );
    }
  });

  it('draws tables, and keeps a sender’s text as text', async function () {
    const { page, feed, post, problems } = await openSandbox(this);
    await post('Markdown and HTML');
    assert.match(await feed.getByRole('table').innerText(), /Europe\s+100%/);

    const text = '<img src=x onerror=alert(1)> [a](javascript:alert(1))';
    await page
      .getByLabel('Payload')
      .fill(JSON.stringify({ type: 'AdaptiveCard', body: [{ type: 'TextBlock', text }] }));
    await post();
    const card = feed.locator('.card', { hasText: 'onerror' });
    assert.equal((await card.innerText()).trim(), text);
    assert.deepEqual(problems, []);
  });
});
